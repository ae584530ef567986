/** The calls on descriptors that only Linux has, or has in a better form. */

import { constant } from "../abi.ts";
import type { Backend } from "../backend.ts";
import type { TimerSetting } from "../backend/descriptors.ts";
import { fn } from "../bind.ts";
import { byteLength, cString } from "../memory.ts";
import { posixDescriptors, vectored } from "../posix/descriptors.ts";
import { readlink } from "../posix/files.ts";
import { bindLibc, call, callForErrno } from "../posix/libc.ts";
import { Failure, failure } from "../result.ts";
import type { Result } from "../result.ts";
import { Struct } from "../struct.ts";
import { plainTarget } from "../target.ts";

// No transfer exceeds 2^31 bytes, so the low half of an `ssize_t` result is all of it.
const libc = bindLibc({
  dup3: fn("i32", "i32", "i32", "i32"),
  pipe2: fn("i32", "buffer", "i32"),
  preadv2: fn("i32", "i32", "buffer", "i32", "i64", "i32"),
  pwritev2: fn("i32", "i32", "buffer", "i32", "i64", "i32"),
  sendfile: fn("i32", "i32", "i32", "buffer", "usize"),
  copy_file_range: fn("i32", "i32", "buffer", "i32", "buffer", "usize", "u32"),
  splice: fn("i32", "i32", "buffer", "i32", "buffer", "usize", "u32"),
  fdatasync: fn("i32", "i32"),
  posix_fadvise: fn("i32", "i32", "i64", "i64", "i32"),
  posix_fallocate: fn("i32", "i32", "i64", "i64"),
  memfd_create: fn("i32", "buffer", "u32"),
  eventfd: fn("i32", "u32", "i32"),
  timerfd_create: fn("i32", "i32", "i32"),
  timerfd_settime: fn("i32", "i32", "i32", "buffer", "buffer"),
  timerfd_gettime: fn("i32", "i32", "buffer"),
});

/** An `off_t *` argument, null for "the descriptor's own position". */
function offsetCell(offset: bigint | undefined): BigInt64Array | null {
  return offset === undefined ? null : BigInt64Array.of(offset);
}

function timerCall(syscall: string, invoke: (previous: Uint8Array) => number): Result<TimerSetting> {
  const spec = new Struct("itimerspec");
  const result = call(syscall, () => invoke(spec.bytes));
  return result instanceof Failure ? result : [spec.nanoseconds("it_value"), spec.nanoseconds("it_interval")];
}

/** Linux's own calls on descriptors. */
export const linuxDescriptors = {
  pathOf(fd) {
    const path = readlink(plainTarget(`/proc/thread-self/fd/${fd}`));
    return path instanceof Failure || (path.startsWith("/") && !/^\/memfd:.* \(deleted\)$/s.test(path))
      ? path
      : undefined;
  },

  dup2(fd, fd2, inheritable) {
    if (inheritable) return posixDescriptors.dup2(fd, fd2, true);
    return call("dup3", () => libc.dup3(fd, fd2, constant("O_CLOEXEC")));
  },

  pipe(flags) {
    const ends = new Int32Array(2);
    const result = call("pipe2", () => libc.pipe2(ends, flags | constant("O_CLOEXEC")));
    return result instanceof Failure ? result : [ends[0], ends[1]];
  },

  preadv(fd, buffers, offset, flags) {
    // One buffer needs no vector, whose address is dear to take. An offset of -1 means something to preadv2 alone.
    if (buffers.length === 1 && flags === 0 && offset >= 0n) {
      return posixDescriptors.pread(fd, buffers[0], byteLength(buffers[0]), offset);
    }
    return vectored("preadv2", buffers, (vectors, count) => libc.preadv2(fd, vectors, count, offset, flags));
  },
  pwritev: (fd, buffers, offset, flags) =>
    vectored("pwritev2", buffers, (vectors, count) => libc.pwritev2(fd, vectors, count, offset, flags)),

  sendfile: (to, from, offset, count) => call("sendfile", () => libc.sendfile(to, from, offsetCell(offset), count)),
  copyFileRange: (from, to, count, fromOffset, toOffset) =>
    call(
      "copy_file_range",
      () => libc.copy_file_range(from, offsetCell(fromOffset), to, offsetCell(toOffset), count, 0),
    ),
  splice: (from, to, count, flags, fromOffset, toOffset) =>
    call("splice", () => libc.splice(from, offsetCell(fromOffset), to, offsetCell(toOffset), count, flags)),

  fdatasync: (fd) => call("fdatasync", () => libc.fdatasync(fd), false),
  fadvise: (fd, offset, length, advice) =>
    callForErrno("posix_fadvise", () => libc.posix_fadvise(fd, offset, length, advice)),
  fallocate: (fd, offset, length) => callForErrno("posix_fallocate", () => libc.posix_fallocate(fd, offset, length)),

  memfdCreate: (name, flags) =>
    call("memfd_create", () => libc.memfd_create(cString(name), (flags | constant("MFD_CLOEXEC")) >>> 0)),

  eventfd: (initial, flags) => call("eventfd", () => libc.eventfd(initial, flags | constant("EFD_CLOEXEC"))),
  eventfdWrite: (fd, value) => posixDescriptors.write(fd, new Uint8Array(BigUint64Array.of(value).buffer)),
  eventfdRead(fd) {
    const value = new BigUint64Array(1);
    const length = posixDescriptors.read(fd, new Uint8Array(value.buffer), value.byteLength);
    return length instanceof Failure ? length : length === value.byteLength ? value[0] : failure("EINVAL", "read");
  },

  timerfdCreate: (clock, flags) =>
    call("timerfd_create", () => libc.timerfd_create(clock, flags | constant("TFD_CLOEXEC"))),
  timerfdGettime: (fd) => timerCall("timerfd_gettime", (current) => libc.timerfd_gettime(fd, current)),
  timerfdSettime(fd, flags, [initial, interval]) {
    const spec = new Struct("itimerspec").setNanoseconds("it_value.", initial).setNanoseconds("it_interval.", interval);
    return timerCall("timerfd_settime", (previous) => libc.timerfd_settime(fd, flags, spec.bytes, previous));
  },
} satisfies Partial<Backend>;
