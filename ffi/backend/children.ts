/** The back end's calls for starting, replacing, copying, signalling and waiting for processes. */

import type { Done, Failure, Result } from "../result.ts";

/** `WNOHANG`, which every back end heeds in `wait4`, even where the platform has no such public constant. */
export const NO_HANG = 1;

/** What a process has used. Windows counts only the times, and gives 0 for the rest. */
export interface ResourceUsage {
  /** Seconds of processor time in its own code. */
  readonly utime: number;
  /** Seconds of processor time in the kernel. */
  readonly stime: number;
  /** The most memory that it held: in kibibytes on Linux, in bytes on macOS. */
  readonly maxrss: number;
  /** Shared memory over time. Linux leaves it 0. */
  readonly ixrss: number;
  /** Unshared data over time. Linux leaves it 0. */
  readonly idrss: number;
  /** Unshared stack over time. Linux leaves it 0. */
  readonly isrss: number;
  /** Page faults that needed no I/O. */
  readonly minflt: number;
  /** Page faults that needed I/O. */
  readonly majflt: number;
  /** Times that it was swapped out. Linux leaves it 0. */
  readonly nswap: number;
  /** Blocks read from a device. */
  readonly inblock: number;
  /** Blocks written to a device. */
  readonly oublock: number;
  /** Messages sent. Linux leaves it 0. */
  readonly msgsnd: number;
  /** Messages received. Linux leaves it 0. */
  readonly msgrcv: number;
  /** Signals received. Linux leaves it 0. */
  readonly nsignals: number;
  /** Times that it gave up the processor. */
  readonly nvcsw: number;
  /** Times that the processor was taken from it. */
  readonly nivcsw: number;
}

/** The fields of {@link ResourceUsage} beside the times. */
export const USAGE_COUNTS: readonly string[] =
  "maxrss ixrss idrss isrss minflt majflt nswap inblock oublock msgsnd msgrcv nsignals nvcsw nivcsw".split(" ");

/** What `waitid` tells of a child. */
export interface WaitidResult {
  /** Its process id. */
  readonly pid: number;
  /** Its real user id. */
  readonly uid: number;
  /** Always `SIGCHLD`. */
  readonly signo: number;
  /** Its exit code, or the signal, as `code` says. */
  readonly status: number;
  /** What happened: a `CLD_…` constant. */
  readonly code: number;
}

/** A step that a child takes before its program starts. */
export type Action =
  | { readonly kind: "open"; readonly fd: number; readonly path: string; readonly flags: number; readonly mode: number }
  | { readonly kind: "dup2"; readonly fd: number; readonly newFd: number }
  | { readonly kind: "close" | "closefrom"; readonly fd: number };

/** Whom a child is to run as. What is left out stays as it is. */
export interface Credentials {
  readonly user?: number;
  readonly group?: number;
  readonly groups?: readonly number[];
}

/** A program that the gate has passed, and what it is given. */
export interface Invocation {
  /** The very path to run: no search is made. */
  readonly program: string;
  readonly argv: readonly string[];
  /** On Windows, a command line to pass as it stands, in place of `argv`. */
  readonly commandLine?: string;
  /** Without it, this process's own environment. */
  readonly env?: readonly (readonly [string, string])[];
}

/** How to start a child. Windows has the fields up to `detached`. */
export interface Launch extends Invocation {
  /** From a number in the child to a descriptor of this process. These come before `actions`. */
  readonly descriptors?: ReadonlyMap<number, number>;
  readonly cwd?: string;
  /** A new session; on Windows, a new process group. */
  readonly setsid?: boolean;
  /** On Windows: with no console, and never to be waited for. */
  readonly detached?: boolean;
  readonly actions?: readonly Action[];
  readonly setpgroup?: number;
  readonly resetids?: boolean;
  readonly sigmask?: readonly number[];
  /** Signals to put back to their default, beside SIGPIPE. */
  readonly sigdef?: readonly number[];
  readonly scheduler?: { readonly policy: number | undefined; readonly priority: number };
  readonly credentials?: Credentials;
}

/** Calls on processes. One without a comment does what the system call of that name does. */
export interface ChildCalls {
  /** Whether a name says where its program is, so that no search applies. */
  hasDirectory(name: string): boolean;
  /** The path at which a program of this name can be run. On Windows the name may lack its extension. */
  findProgram(name: string): Result<string>;
  /** How the system's shell runs a command. */
  shellFor(command: string): Invocation;
  /** What C's `system` makes of a wait status: on Windows the exit code, elsewhere the status itself. */
  shellStatus(status: number): number;
  /** Runs `action` with SIGINT and SIGQUIT ignored. It gets those of the two that were not ignored before. */
  ignoringInterrupts<T>(action: (signals: number[]) => T): T;

  /** Gives the child's id. A child that could not start its program has been waited for. */
  spawn(launch: Launch): Result<number>;
  /** Returns only if it fails, with the process as it was. With `fd`, runs that file. */
  exec(invocation: Invocation, fd?: number): Failure;
  /** Prepares V8's heap for the child. */
  fork(): Result<number>;
  /** Makes a terminal the controlling one of a new session. */
  takeTerminal(fd: number): Done;
  exit(status: number): never;
  abort(): never;

  /** On Windows the status is the exit code times 256. */
  wait4(pid: number, flags: number): Result<[pid: number, status: number, usage: ResourceUsage]>;
  waitid(idtype: number, id: number, flags: number): Result<WaitidResult | undefined>;
  pidfdOpen(pid: number, flags: number): Result<number>;
  kill(pid: number, signal: number): Done;
  killpg(group: number, signal: number): Done;
}
