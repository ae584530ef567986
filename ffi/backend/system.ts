/** The calls that concern this process itself: its environment, ids, scheduling and limits, and its host. */

import type { Done, Result } from "../result.ts";
import type { Target } from "../target.ts";

/** What `uname` tells of the system. */
export interface UnameResult {
  /** The kernel's name, such as `"Linux"`. */
  readonly sysname: string;
  /** The machine's name on the network. */
  readonly nodename: string;
  /** The kernel's release. */
  readonly release: string;
  /** The kernel's build. */
  readonly version: string;
  /** The architecture, such as `"x86_64"`. */
  readonly machine: string;
}

/** What `times` tells, in seconds. On Windows all but `user` and `system` are 0. */
export interface TimesResult {
  /** Processor time in the process's own code. */
  readonly user: number;
  /** Processor time in the kernel on its behalf. */
  readonly system: number;
  /** The `user` time of the children that were waited for. */
  readonly childrenUser: number;
  /** The `system` time of the children that were waited for. */
  readonly childrenSystem: number;
  /** Real time since a fixed point in the past. */
  readonly elapsed: number;
}

/** A resource limit: `Infinity` for none, and a `bigint` only where a `number` would not be exact. */
export type ResourceLimit = number | bigint;

/** The environment. Text is lossless; a key is not empty and holds no "=". */
export interface EnvironmentCalls {
  /** Every variable, once. Asks for no permission but `--allow-ffi`. */
  listEnvironment(): [key: string, value: string][];
  /** Sets a variable that `Deno.env` cannot spell. */
  setenv(key: string, value: string): Done;
  /** Removes a variable that `Deno.env` cannot spell. */
  unsetenv(key: string): Done;
}

/** Ids. Each setter acts on every thread, and -1 leaves an id as it is where the C function takes that. */
export interface IdentityCalls {
  getId(call: "getpid" | "getppid" | "getpgrp" | "getuid" | "geteuid" | "getgid" | "getegid"): number;
  getIdOf(call: "getpgid" | "getsid", pid: number): Result<number>;
  getSavedIds(call: "getresuid" | "getresgid"): Result<[number, number, number]>;
  setId(call: "setuid" | "seteuid" | "setgid" | "setegid", id: number): Done;
  setIdPair(call: "setreuid" | "setregid" | "setpgid", first: number, second: number): Done;
  setSavedIds(call: "setresuid" | "setresgid", real: number, effective: number, saved: number): Done;
  setsid(): Done;
  getgroups(): Result<number[]>;
  setgroups(groups: readonly number[]): Done;
  getgrouplist(user: string, group: number): Result<number[]>;
  initgroups(user: string, group: number): Done;
  getlogin(): Result<string>;
  ctermid(): string;
}

/** Scheduling. A setter that is aimed at this process acts on every thread of it. */
export interface SchedulingCalls {
  nice(increment: number): Result<number>;
  getpriority(which: number, who: number): Result<number>;
  setpriority(which: number, who: number, priority: number): Done;
  schedYield(): Done;
  schedPriorityBound(call: "sched_get_priority_min" | "sched_get_priority_max", policy: number): Result<number>;
  schedGetscheduler(pid: number): Result<number>;
  /** Without a policy, keeps the present one. */
  schedSet(pid: number, priority: number, policy?: number): Done;
  schedGetparam(pid: number): Result<number>;
  /** In seconds. */
  schedRrGetInterval(pid: number): Result<number>;
  schedGetaffinity(pid: number): Result<number[]>;
  schedSetaffinity(pid: number, cpus: readonly number[]): Done;
}

/** The host, and the settings of the process. */
export interface SystemCalls extends EnvironmentCalls, IdentityCalls, SchedulingCalls {
  umask(mask: number): number;
  uname(): Result<UnameResult>;
  times(): Result<TimesResult>;
  sysconf(name: number): Result<bigint>;
  confstr(name: number): Result<string | undefined>;
  getloadavg(): Result<[number, number, number]>;
  cpuCount(): number | undefined;
  processCpuCount(): number | undefined;
  /** Fills all of `bytes`. */
  urandom(bytes: Uint8Array): Done;
  /** Gives how many bytes it filled. */
  getrandom(bytes: Uint8Array, flags: number): Result<number>;
  chroot(target: Target): Done;
  setns(fd: number, nstype: number): Done;
  unshare(flags: number): Done;
  getrlimit(resource: number): Result<[ResourceLimit, ResourceLimit]>;
  setrlimit(resource: number, soft: ResourceLimit, hard: ResourceLimit): Done;
}
