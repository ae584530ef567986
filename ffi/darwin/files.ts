/** The calls on files that are macOS's own: flags, special files, device numbers and file systems. */

import { constant } from "../abi.ts";
import type { Backend } from "../backend.ts";
import { fn } from "../bind.ts";
import { freezeExact } from "../exact.ts";
import { bindLibc, call } from "../posix/libc.ts";
import { STATVFS_COUNTS } from "../posix/stat.ts";
import { Failure, failure } from "../result.ts";
import { Struct } from "../struct.ts";
import { cName } from "../target.ts";

const libc = bindLibc({
  chflags: fn("i32", "buffer", "u32"),
  lchflags: fn("i32", "buffer", "u32"),
  mkfifo: fn("i32", "buffer", "u32"),
  mknod: fn("i32", "buffer", "u32", "i32"),
  // These two came with macOS 13, so they are used only where a `dirFd` calls for them.
  mkfifoat: fn("i32", "i32", "buffer", "u32"),
  mknodat: fn("i32", "i32", "buffer", "u32", "i32"),
  statfs: fn("i32", "buffer", "buffer"),
  fstatfs: fn("i32", "i32", "buffer"),
});

/** A device number is 8 bits of major above this many of minor. */
const MINOR_BITS = 24n;

/** macOS's own calls on files. */
export const darwinFiles = {
  chflags(target, flags, follow) {
    const form = follow ? "chflags" : "lchflags";
    return call(form, () => libc[form](cName(target), flags));
  },

  mkfifo(target, mode) {
    const { dirFd } = target;
    return call(
      "mkfifo",
      () => dirFd === undefined ? libc.mkfifo(cName(target), mode) : libc.mkfifoat(dirFd, cName(target), mode),
    );
  },

  mknod(target, mode, device) {
    if (device >> 32n !== 0n) return failure("EINVAL", "mknod");
    const { dirFd } = target, number = Number(BigInt.asIntN(32, device));
    return call(
      "mknod",
      () =>
        dirFd === undefined
          ? libc.mknod(cName(target), mode, number)
          : libc.mknodat(dirFd, cName(target), mode, number),
    );
  },

  makedev: (major, minor) => BigInt(major) << MINOR_BITS | BigInt(minor),
  splitDevice: (device) => [Number(BigInt.asUintN(32, device) >> MINOR_BITS), Number(device % (1n << MINOR_BITS))],

  // macOS's statvfs counts blocks in 32 bits, too few for a large disk.
  statvfs(target) {
    const { fd } = target, info = new Struct("statfs");
    const result = fd === undefined
      ? call("statfs", () => libc.statfs(cName(target), info.bytes))
      : call("fstatfs", () => libc.fstatfs(fd, info.bytes));
    if (result instanceof Failure) return result;
    const flag = (name: string): number => info.get("f_flags") & constant(`MNT_${name}`) ? constant(`ST_${name}`) : 0;
    const counts = {
      bsize: info.get("f_iosize"),
      frsize: info.get("f_bsize"),
      blocks: info.get("f_blocks"),
      bfree: info.get("f_bfree"),
      bavail: info.get("f_bavail"),
      files: info.get("f_files"),
      ffree: info.get("f_ffree"),
      favail: info.get("f_ffree"),
      flag: flag("RDONLY") | flag("NOSUID"),
      namemax: constant("NAME_MAX"),
    };
    return freezeExact({ ...counts, fsid: BigInt.asUintN(32, info.big("f_fsid")) }, "statfs", STATVFS_COUNTS);
  },
} satisfies Partial<Backend>;
