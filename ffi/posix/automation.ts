/** Locking and flushing on Linux and macOS. */

import { ABSENT, constant } from "../abi.ts";
import type { Backend } from "../backend.ts";
import { fn } from "../bind.ts";
import { Failure } from "../result.ts";
import { fcntl, posixDescriptors } from "./descriptors.ts";
import { bindLibc, call } from "./libc.ts";

const libc = bindLibc({
  flock: fn("i32", "i32", "i32"),
  fflush: fn("i32", "pointer"),
});

/** The locking and flushing calls that Linux and macOS share. */
export const posixAutomation = {
  flock: (fd, operation) => call("flock", () => libc.flock(fd, operation)),
  flushStdio: () => void libc.fflush(null),

  flushToDisk(fd) {
    // Where F_FULLFSYNC exists, fsync stops at the drive's cache. Not every file system has it, though.
    const flushed = constant("F_FULLFSYNC") !== ABSENT && !(fcntl(fd, "F_FULLFSYNC") instanceof Failure);
    return flushed ? undefined : posixDescriptors.fsync(fd);
  },
} satisfies Partial<Backend>;
