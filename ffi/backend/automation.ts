/** The back end's calls for passing descriptors, locking, replacing files safely and redirecting. */

import type { Done, Result } from "../result.ts";
import type { Target } from "../target.ts";

/** The most descriptors in one message. It is Linux's limit, and one less than macOS's. */
export const MOST_PASSED_FDS = 253;

/** Calls on Unix stream sockets. None raises SIGPIPE. */
export interface SocketCalls {
  socketpair(): Result<[number, number]>;
  /** Makes a socket, binds it to the target's name and listens. */
  listenUnix(target: Target): Result<number>;
  connectUnix(target: Target): Result<number>;
  accept(fd: number): Result<number>;
  /** Gives the number of bytes sent. */
  sendFds(socket: number, data: Uint8Array, fds: readonly number[]): Result<number>;
  /** Reads at most `length` bytes. If anything is cut off, closes what did arrive and fails with EMSGSIZE. */
  recvFds(socket: number, buffer: Uint8Array, length: number, maxFds: number): Result<[length: number, fds: number[]]>;
}

/** Calls that every platform needs, and some that it may leave out. */
export interface AutomationCalls {
  /** As flock(2): the lock is advisory, belongs to the open file, and with `LOCK_NB` fails with EAGAIN. */
  flock(fd: number, operation: number): Done;
  /** The strongest `fsync` there is: it also empties the drive's own cache. */
  flushToDisk(fd: number): Done;
  /** Writes out what C's output streams hold. */
  flushStdio(): void;

  /** Optional. Opens for writing a new file in `directory` that has no name yet. */
  openUnnamed(directory: Target, mode: number): Result<number>;
  /** Optional, with `openUnnamed`. Gives such a file a name that is not taken. */
  giveName(fd: number, target: Target): Done;
  /** Optional. What the system calls a descriptor that has no path, such as `pipe:[4026]`. */
  labelOf(fd: number): Result<string>;
  /** Optional. Those of `candidates` that are copies of `fd`, as `dup` makes them, and not just open on its file. */
  copiesOf(fd: number, candidates: readonly number[]): number[];
}
