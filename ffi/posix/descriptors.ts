/** Opening, closing, reading and writing, as Linux and macOS share them. */

import { errno } from "../../errors/errno.ts";
import { constant } from "../abi.ts";
import { unavailable } from "../availability.ts";
import type { Backend } from "../backend.ts";
import { fn } from "../bind.ts";
import { addressOf, byteLength, holding } from "../memory.ts";
import { Failure } from "../result.ts";
import type { Done, Result } from "../result.ts";
import { Struct } from "../struct.ts";
import { cNameAddress } from "../target.ts";
import type { Target } from "../target.ts";
import { bindLibc, call, callAmbiguous, lastFailure } from "./libc.ts";

// A count never exceeds MOST_BYTES, so the low half of an `ssize_t` result is all of it, and costs no `bigint`.
const libc = bindLibc({
  openat: { ...fn("i32", "i32", "u64", "i32", "u32"), fixed: 3 },
  close: fn("i32", "i32"),
  dup2: fn("i32", "i32", "i32"),
  fcntl: { ...fn("i32", "i32", "i32", "i32"), fixed: 2 },
  read: fn("i32", "i32", "buffer", "usize"),
  write: fn("i32", "i32", "buffer", "usize"),
  pread: fn("i32", "i32", "buffer", "usize", "i64"),
  pwrite: fn("i32", "i32", "buffer", "usize", "i64"),
  readv: fn("i32", "i32", "buffer", "i32"),
  writev: fn("i32", "i32", "buffer", "i32"),
  preadv: fn("i32", "i32", "buffer", "i32", "i64"),
  pwritev: fn("i32", "i32", "buffer", "i32", "i64"),
  lseek: fn("i64", "i32", "i64", "i32"),
  fsync: fn("i32", "i32"),
  lockf: fn("i32", "i32", "i32", "i64"),
});

/** The most that Linux moves in one call. macOS fails a larger call, so every count is cut to this. */
export const MOST_BYTES = 0x7ffff000;

const AT_FDCWD = constant("AT_FDCWD");
const O_CLOEXEC = constant("O_CLOEXEC");
const O_NONBLOCK = constant("O_NONBLOCK");
const FD_CLOEXEC = constant("FD_CLOEXEC");

/** The directory argument of an `…at` call. */
export function at(target: Target): number {
  return target.dirFd ?? AT_FDCWD;
}

/** `fcntl` with an integer argument and the command of the given name. */
export function fcntl(fd: number, command: string, argument: number = 0): Result<number> {
  return call("fcntl", () => libc.fcntl(fd, constant(command), argument));
}

/** Opens a file, close-on-exec. */
export function open(target: Target, flags: number, mode: number): Result<number> {
  return call("open", () => libc.openat(at(target), cNameAddress(target), flags | O_CLOEXEC, mode));
}

/** Closes a descriptor. After EINTR it is closed all the same, and its number may already be another file's. */
export function close(fd: number): Done {
  if (libc.close(fd) === 0) return undefined;
  const failed = lastFailure("close");
  return failed.errno === errno.EINTR ? undefined : failed;
}

function count(length: number): bigint {
  // With `| 0`, V8 knows that this is a small integer, and makes the bigint without a call.
  return BigInt(Math.min(length, MOST_BYTES) | 0);
}

/** Makes a call that takes an array of `iovec`. */
export function vectored(
  syscall: string,
  buffers: readonly Uint8Array[],
  invoke: (vectors: Uint8Array, count: number) => number,
): Result<number> {
  const vectors = new Struct("iovec", buffers.length);
  return holding(buffers, () =>
    call(syscall, () => {
      let room = MOST_BYTES;
      buffers.forEach((buffer, index) => {
        const length = Math.min(byteLength(buffer), room);
        if (length > 0) vectors.set("iov_base", addressOf(buffer), index).set("iov_len", length, index);
        room -= length;
      });
      return invoke(vectors.bytes, buffers.length);
    }));
}

function lacksBit(flags: Result<number>, bit: number): Result<boolean> {
  return flags instanceof Failure ? flags : (flags & bit) === 0;
}

/** The descriptor calls that Linux and macOS share. */
export const posixDescriptors = {
  open,
  close,

  originOf(fd) {
    const inherited = lacksBit(fcntl(fd, "F_GETFD"), FD_CLOEXEC);
    return inherited instanceof Failure ? "closed" : inherited ? "inherited" : "runtime";
  },

  dup: (fd) => fcntl(fd, "F_DUPFD_CLOEXEC"),
  dup2(fd, fd2, inheritable) {
    const result = call("dup2", () => libc.dup2(fd, fd2));
    return result instanceof Failure || inheritable ? result : fcntl(fd2, "F_SETFD", FD_CLOEXEC);
  },

  getInheritable: (fd) => lacksBit(fcntl(fd, "F_GETFD"), FD_CLOEXEC),
  setInheritable: (fd, inheritable) => fcntl(fd, "F_SETFD", inheritable ? 0 : FD_CLOEXEC),
  getBlocking: (fd) => lacksBit(fcntl(fd, "F_GETFL"), O_NONBLOCK),
  setBlocking(fd, blocking) {
    const flags = fcntl(fd, "F_GETFL");
    return flags instanceof Failure ? flags : fcntl(fd, "F_SETFL", blocking ? flags & ~O_NONBLOCK : flags | O_NONBLOCK);
  },

  read: (fd, buffer, length) => call("read", () => libc.read(fd, buffer, count(length))),
  pread: (fd, buffer, length, offset) => call("pread", () => libc.pread(fd, buffer, count(length), offset)),
  write: (fd, data) => call("write", () => libc.write(fd, data, count(byteLength(data)))),
  pwrite: (fd, data, offset) => call("pwrite", () => libc.pwrite(fd, data, count(byteLength(data)), offset)),
  readv: (fd, buffers) => vectored("readv", buffers, (vectors, n) => libc.readv(fd, vectors, n)),
  writev: (fd, buffers) => vectored("writev", buffers, (vectors, n) => libc.writev(fd, vectors, n)),

  // These two serve calls without flags. Flags are Linux's alone, and it has its own calls for them.
  preadv(fd, buffers, offset, flags) {
    if (flags !== 0) return unavailable("preadv with flags");
    return vectored("preadv", buffers, (vectors, n) => libc.preadv(fd, vectors, n, offset));
  },
  pwritev(fd, buffers, offset, flags) {
    if (flags !== 0) return unavailable("pwritev with flags");
    return vectored("pwritev", buffers, (vectors, n) => libc.pwritev(fd, vectors, n, offset));
  },

  lseek: (fd, offset, whence) => callAmbiguous("lseek", libc.lseek, fd, offset, whence),
  fsync: (fd) => call("fsync", () => libc.fsync(fd), false),
  lockf: (fd, command, length) => call("lockf", () => libc.lockf(fd, command, length)),
} satisfies Partial<Backend>;
