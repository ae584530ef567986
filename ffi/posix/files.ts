/** Making, changing and removing files on Linux and macOS. */

import { errno } from "../../errors/errno.ts";
import { decodeName } from "../../names.ts";
import { constant } from "../abi.ts";
import type { Backend } from "../backend.ts";
import { fn } from "../bind.ts";
import { cString, textIn } from "../memory.ts";
import { failedWith, Failure } from "../result.ts";
import type { Result } from "../result.ts";
import { Struct } from "../struct.ts";
import { cName } from "../target.ts";
import type { Target } from "../target.ts";
import { at } from "./descriptors.ts";
import { bindLibc, call } from "./libc.ts";
import { followFlag } from "./stat.ts";

const libc = bindLibc({
  fchmod: fn("i32", "i32", "u32"),
  fchmodat: fn("i32", "i32", "buffer", "u32", "i32"),
  fchown: fn("i32", "i32", "u32", "u32"),
  fchownat: fn("i32", "i32", "buffer", "u32", "u32", "i32"),
  futimens: fn("i32", "i32", "buffer"),
  utimensat: fn("i32", "i32", "buffer", "buffer", "i32"),
  truncate: fn("i32", "buffer", "i64"),
  ftruncate: fn("i32", "i32", "i64"),
  mkdirat: fn("i32", "i32", "buffer", "u32"),
  unlinkat: fn("i32", "i32", "buffer", "i32"),
  renameat: fn("i32", "i32", "buffer", "i32", "buffer"),
  linkat: fn("i32", "i32", "buffer", "i32", "buffer", "i32"),
  symlinkat: fn("i32", "buffer", "i32", "buffer"),
  readlinkat: fn("i32", "i32", "buffer", "buffer", "usize"),
  chdir: fn("i32", "buffer"),
  fchdir: fn("i32", "i32"),
  getcwd: fn("pointer", "buffer", "usize"),
  sync: fn("void"),
});

/** Holds any name that a call gives back, unless the name is longer than a path may be. */
const answer = new Uint8Array(4096);

/** What a symlink holds. */
export function readlink(target: Target): Result<string> {
  for (let room = answer;; room = new Uint8Array(room.length * 2)) {
    const length = call("readlink", () => libc.readlinkat(at(target), cName(target), room, BigInt(room.length)));
    if (length instanceof Failure) return length;
    if (length < room.length) return decodeName(room.subarray(0, length));
  }
}

/** The current directory. */
export function getcwd(): Result<string> {
  for (let room = answer;; room = new Uint8Array(room.length * 2)) {
    const result = call("getcwd", () => libc.getcwd(room, BigInt(room.length)) === null ? -1 : 0);
    if (!failedWith(result, errno.ERANGE)) return result instanceof Failure ? result : textIn(room);
  }
}

/** The calls on files that Linux and macOS share. */
export const posixFiles = {
  readlink,
  getcwd,

  chmod(target, mode, follow) {
    const { fd } = target;
    if (fd !== undefined) return call("fchmod", () => libc.fchmod(fd, mode));
    return call("chmod", () => libc.fchmodat(at(target), cName(target), mode, followFlag(follow)));
  },

  chown(target, uid, gid, follow) {
    const { fd } = target, user = uid >>> 0, group = gid >>> 0;
    if (fd !== undefined) return call("fchown", () => libc.fchown(fd, user, group));
    return call("chown", () => libc.fchownat(at(target), cName(target), user, group, followFlag(follow)));
  },

  utime(target, times, follow) {
    const { fd } = target;
    const pair = times === undefined
      ? null
      : new Struct("timespec", 2).setNanoseconds("", times[0], 0).setNanoseconds("", times[1], 1).bytes;
    if (fd !== undefined) return call("futimens", () => libc.futimens(fd, pair));
    return call("utimensat", () => libc.utimensat(at(target), cName(target), pair, followFlag(follow)));
  },

  truncate({ fd, name }, length) {
    if (fd !== undefined) return call("ftruncate", () => libc.ftruncate(fd, length));
    return call("truncate", () => libc.truncate(cString(name), length));
  },

  chdir({ fd, name }) {
    return fd === undefined ? call("chdir", () => libc.chdir(cString(name))) : call("fchdir", () => libc.fchdir(fd));
  },

  mkdir: (target, mode) => call("mkdir", () => libc.mkdirat(at(target), cName(target), mode)),
  rmdir: (target) => call("rmdir", () => libc.unlinkat(at(target), cName(target), constant("AT_REMOVEDIR"))),
  unlink: (target) => call("unlink", () => libc.unlinkat(at(target), cName(target), 0)),
  rename: (from, to) => call("rename", () => libc.renameat(at(from), cString(from.name), at(to), cString(to.name, 1))),

  link(from, to, follow) {
    const flags = follow ? constant("AT_SYMLINK_FOLLOW") : 0;
    return call("link", () => libc.linkat(at(from), cString(from.name), at(to), cString(to.name, 1), flags));
  },

  symlink: (content, link) => call("symlink", () => libc.symlinkat(cString(content), at(link), cString(link.name, 1))),
  sync: () => libc.sync(),
} satisfies Partial<Backend>;
