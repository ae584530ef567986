/** The calls on descriptors that macOS makes in its own way. */

import { errno } from "../../errors/errno.ts";
import { constant } from "../abi.ts";
import type { Backend } from "../backend.ts";
import { fn } from "../bind.ts";
import { textIn } from "../memory.ts";
import { MOST_BYTES, posixDescriptors } from "../posix/descriptors.ts";
import { bindLibc, call, lastFailure } from "../posix/libc.ts";
import { fileType } from "../posix/stat.ts";
import { failedWith, Failure } from "../result.ts";
import type { Result } from "../result.ts";
import { descriptorTarget } from "../target.ts";

const libc = bindLibc({
  pipe: fn("i32", "buffer"),
  fcntl: { ...fn("i32", "i32", "i32", "buffer"), fixed: 2 },
  sendfile: fn("i32", "i32", "i32", "i64", "buffer", "pointer", "i32"),
});

/** Sends from `offset`. macOS reports an interrupted or would-block call as failed even when some bytes have gone. */
function sendFrom(socket: number, file: number, offset: bigint, count: bigint): Result<number> {
  // To macOS a count of 0 means the whole file.
  if (count === 0n) return 0;
  const length = new BigInt64Array(1);
  for (;;) {
    length[0] = count < MOST_BYTES ? count : BigInt(MOST_BYTES);
    if (libc.sendfile(file, socket, offset, length, null, 0) === 0) return Number(length[0]);
    const failed = lastFailure("sendfile"), stopped = failed.errno === errno.EINTR || failed.errno === errno.EAGAIN;
    if (stopped && length[0] > 0n) return Number(length[0]);
    if (failed.errno !== errno.EINTR) return failed;
  }
}

/** macOS's own calls on descriptors. */
export const darwinDescriptors = {
  // There is no pipe2, so a child that another thread starts at this very moment can inherit the ends.
  pipe() {
    const ends = new Int32Array(2);
    const result = call("pipe", () => libc.pipe(ends));
    if (result instanceof Failure) return result;
    for (const end of ends) posixDescriptors.setInheritable(end, false);
    return [ends[0], ends[1]];
  },

  pathOf(fd) {
    const path = new Uint8Array(constant("PATH_MAX"));
    const result = call("fcntl", () => libc.fcntl(fd, constant("F_GETPATH"), path));
    if (!(result instanceof Failure)) return textIn(path);
    // EBADF is also the answer for a pipe or a socket.
    return failedWith(result, errno.EBADF) && !(fileType(descriptorTarget(fd), true) instanceof Failure)
      ? undefined
      : result;
  },

  sendfile(to, from, offset, count) {
    if (offset !== undefined) return sendFrom(to, from, offset, count);
    const position = posixDescriptors.lseek(from, 0n, constant("SEEK_CUR"));
    const sent = position instanceof Failure ? position : sendFrom(to, from, position, count);
    if (!(sent instanceof Failure)) posixDescriptors.lseek(from, BigInt(sent), constant("SEEK_CUR"));
    return sent;
  },
} satisfies Partial<Backend>;
