/** The calls on files that are Linux's own: extended attributes, special files, device numbers and file systems. */

import { decodeName } from "../../names.ts";
import { constant } from "../abi.ts";
import type { Backend } from "../backend.ts";
import type { StatvfsResult } from "../backend/files.ts";
import { fn } from "../bind.ts";
import { freezeExact } from "../exact.ts";
import { byteLength, cString, filled, roomFor } from "../memory.ts";
import { at } from "../posix/descriptors.ts";
import { bindLibc, call } from "../posix/libc.ts";
import { STATVFS_COUNTS } from "../posix/stat.ts";
import { Failure, failure } from "../result.ts";
import type { Result } from "../result.ts";
import { Struct } from "../struct.ts";
import { cName } from "../target.ts";
import type { Target } from "../target.ts";

/** The three forms of an attribute call: on a path, on a symlink itself, and on a descriptor. */
const libc = bindLibc({
  getxattr: fn("i32", "buffer", "buffer", "buffer", "usize"),
  lgetxattr: fn("i32", "buffer", "buffer", "buffer", "usize"),
  fgetxattr: fn("i32", "i32", "buffer", "buffer", "usize"),
  setxattr: fn("i32", "buffer", "buffer", "buffer", "usize", "i32"),
  lsetxattr: fn("i32", "buffer", "buffer", "buffer", "usize", "i32"),
  fsetxattr: fn("i32", "i32", "buffer", "buffer", "usize", "i32"),
  removexattr: fn("i32", "buffer", "buffer"),
  lremovexattr: fn("i32", "buffer", "buffer"),
  fremovexattr: fn("i32", "i32", "buffer"),
  listxattr: fn("i32", "buffer", "buffer", "usize"),
  llistxattr: fn("i32", "buffer", "buffer", "usize"),
  flistxattr: fn("i32", "i32", "buffer", "usize"),
  statvfs: fn("i32", "buffer", "buffer"),
  fstatvfs: fn("i32", "i32", "buffer"),
  mknodat: fn("i32", "i32", "buffer", "u32", "u64"),
});

type AttributeCall = `${"get" | "set" | "remove" | "list"}xattr`;
type Rest<C extends AttributeCall> = Parameters<typeof libc[C]> extends [unknown, ...infer R] ? R : never;

/** Makes the form of an attribute call that fits the target. */
function attributeCall<C extends AttributeCall>(
  name: C,
  target: Target,
  follow: boolean,
  ...rest: Rest<C>
): Result<number> {
  const form = target.fd !== undefined ? `f${name}` as const : follow ? name : `l${name}` as const;
  const bound = libc[form] as (...args: unknown[]) => number;
  return call(form, () => bound(target.fd ?? cName(target), ...rest));
}

/** Gives what a call puts in a buffer that holds the largest value, and the longest list, that Linux allows. */
function fetched(invoke: (buffer: Uint8Array, size: bigint) => Result<number>): Result<Uint8Array<ArrayBuffer>> {
  const room = roomFor(constant("XATTR_SIZE_MAX"));
  const length = invoke(room, BigInt(room.length));
  return length instanceof Failure ? length : filled(room, length);
}

/** Linux's own calls on files. */
export const linuxFiles = {
  getxattr: (target, attribute, follow) =>
    fetched((buffer, size) => attributeCall("getxattr", target, follow, cString(attribute, 1), buffer, size)),

  setxattr: (target, attribute, value, flags, follow) =>
    attributeCall("setxattr", target, follow, cString(attribute, 1), value, BigInt(byteLength(value)), flags),

  removexattr: (target, attribute, follow) => attributeCall("removexattr", target, follow, cString(attribute, 1)),

  listxattr(target, follow) {
    const list = fetched((buffer, size) => attributeCall("listxattr", target, follow, buffer, size));
    return list instanceof Failure ? list : decodeName(list).split("\0").slice(0, -1);
  },

  mkfifo: (target, mode) =>
    call("mkfifo", () => libc.mknodat(at(target), cName(target), mode | constant("S_IFIFO"), 0n)),

  mknod(target, mode, device) {
    // The kernel takes 32 bits, and would drop the rest.
    if (device >> 32n !== 0n) return failure("EINVAL", "mknod");
    return call("mknod", () => libc.mknodat(at(target), cName(target), mode, device));
  },

  statvfs(target) {
    const { fd } = target, info = new Struct("statvfs");
    const result = fd === undefined
      ? call("statvfs", () => libc.statvfs(cName(target), info.bytes))
      : call("fstatvfs", () => libc.fstatvfs(fd, info.bytes));
    if (result instanceof Failure) return result;
    const counts = Object.fromEntries(STATVFS_COUNTS.map((key) => [key, info.get(`f_${key}`)]));
    return freezeExact({ ...counts, fsid: info.big("f_fsid") } as StatvfsResult, "statvfs", STATVFS_COUNTS);
  },

  // A device number is, from its high bits down: 20 of major, 24 of minor, the other 12 of major, the other 8 of minor.
  makedev(major, minor) {
    const high = BigInt(major), low = BigInt(minor);
    return (high >> 12n) << 44n | (low >> 8n) << 20n | (high & 0xfffn) << 8n | (low & 0xffn);
  },

  splitDevice: (device) => [
    Number((device >> 44n) << 12n | (device >> 8n & 0xfffn)),
    Number((device >> 20n & 0xffffffn) << 8n | (device & 0xffn)),
  ],
} satisfies Partial<Backend>;
