/** The back end's calls on descriptors. A buffer is the caller's own: measure it with `byteLength`. */

import type { Done, Result } from "../result.ts";
import type { Target } from "../target.ts";

/** The size of a terminal, in characters. */
export interface TerminalSize {
  /** Its width. */
  readonly columns: number;
  /** Its height. */
  readonly lines: number;
}

/** A timer's time to its next expiry and its interval, in nanoseconds. */
export type TimerSetting = [initial: bigint, interval: bigint];

/** Calls on descriptors. One without a comment does what the system call of that name does. */
export interface DescriptorCalls {
  /** Where a descriptor that has no record came from. */
  originOf(fd: number): "closed" | "inherited" | "runtime";
  /** The descriptors that may be open, in rising order. */
  listDescriptors(): number[];
  /** The present path of a descriptor's file, or `undefined` if it has none, as a pipe has not. */
  pathOf(fd: number): Result<string | undefined>;

  open(target: Target, flags: number, mode: number): Result<number>;
  /** Never retried: the descriptor is gone even when this fails. */
  close(fd: number): Done;
  dup(fd: number): Result<number>;
  dup2(fd: number, fd2: number, inheritable: boolean): Done;
  pipe(flags: number): Result<[number, number]>;
  getInheritable(fd: number): Result<boolean>;
  setInheritable(fd: number, inheritable: boolean): Done;
  getHandleInheritable(handle: bigint): Result<boolean>;
  setHandleInheritable(handle: bigint, inheritable: boolean): Done;
  getBlocking(fd: number): Result<boolean>;
  setBlocking(fd: number, blocking: boolean): Done;

  /** Reads at most `length` bytes, which is no more than the buffer holds. */
  read(fd: number, buffer: Uint8Array, length: number): Result<number>;
  pread(fd: number, buffer: Uint8Array, length: number, offset: bigint): Result<number>;
  write(fd: number, data: Uint8Array): Result<number>;
  pwrite(fd: number, data: Uint8Array, offset: bigint): Result<number>;
  readv(fd: number, buffers: readonly Uint8Array[]): Result<number>;
  writev(fd: number, buffers: readonly Uint8Array[]): Result<number>;
  preadv(fd: number, buffers: readonly Uint8Array[], offset: bigint, flags: number): Result<number>;
  pwritev(fd: number, buffers: readonly Uint8Array[], offset: bigint, flags: number): Result<number>;
  lseek(fd: number, offset: bigint, whence: number): Result<bigint>;

  sendfile(to: number, from: number, offset: bigint | undefined, count: bigint): Result<number>;
  copyFileRange(from: number, to: number, count: bigint, fromOffset?: bigint, toOffset?: bigint): Result<number>;
  splice(
    from: number,
    to: number,
    count: bigint,
    flags: number,
    fromOffset?: bigint,
    toOffset?: bigint,
  ): Result<number>;

  fsync(fd: number): Done;
  fdatasync(fd: number): Done;
  lockf(fd: number, command: number, length: bigint): Done;
  fadvise(fd: number, offset: bigint, length: bigint, advice: number): Done;
  fallocate(fd: number, offset: bigint, length: bigint): Done;

  memfdCreate(name: string, flags: number): Result<number>;
  eventfd(initial: number, flags: number): Result<number>;
  eventfdRead(fd: number): Result<bigint>;
  eventfdWrite(fd: number, value: bigint): Done;
  timerfdCreate(clock: number, flags: number): Result<number>;
  /** Gives the setting that it replaced. */
  timerfdSettime(fd: number, flags: number, setting: TimerSetting): Result<TimerSetting>;
  timerfdGettime(fd: number): Result<TimerSetting>;

  isatty(fd: number): boolean;
  /** The name of the encoding of a descriptor that is a terminal. */
  terminalEncoding(fd: number): string | undefined;
  getTerminalSize(fd: number): Result<TerminalSize>;
  setTerminalSize(fd: number, size: TerminalSize): Done;
  ttyname(fd: number): Result<string>;
  tcgetpgrp(fd: number): Result<number>;
  tcsetpgrp(fd: number, group: number): Done;
  /** Gives the master and the slave. */
  openpty(): Result<[number, number]>;
  posixOpenpt(flags: number): Result<number>;
  grantpt(fd: number): Done;
  unlockpt(fd: number): Done;
  ptsname(fd: number): Result<string>;
}
