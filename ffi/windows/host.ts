/** This process and its host on Windows: the environment, times, processors, the shell and the loader. */

import { constant } from "../abi.ts";
import type { Backend } from "../backend.ts";
import { fn } from "../bind.ts";
import { requireFfi } from "../gate/permissions.ts";
import { Failure, failure } from "../result.ts";
import { bindCrt, bindDll, bindKernel32, checked, lastFailure, wide, wideText, wideTextIn } from "./system.ts";

const kernel32 = bindKernel32({
  GetEnvironmentStringsW: fn("pointer"),
  FreeEnvironmentStringsW: fn("i32", "pointer"),
  SetEnvironmentVariableW: fn("i32", "buffer", "buffer"),
  GetCurrentProcess: fn("isize"),
  GetProcessTimes: fn("i32", "isize", "buffer", "buffer", "buffer", "buffer"),
  GetActiveProcessorCount: fn("u32", "u16"),
  AddDllDirectory: fn("pointer", "buffer"),
  RemoveDllDirectory: fn("i32", "pointer"),
});
const advapi32 = bindDll("advapi32", { GetUserNameW: fn("i32", "buffer", "buffer") });
const bcrypt = bindDll("bcrypt", { BCryptGenRandom: fn("i32", "pointer", "buffer", "u32", "u32") });
const shell32 = bindDll("shell32", {
  ShellExecuteW: fn("isize", "pointer", "buffer", "buffer", "buffer", "buffer", "i32"),
});
const crt = bindCrt({ _umask: fn("i32", "i32") });

/** A `FILETIME` counts this many units a second. */
const TICKS = 1e7;

/** `ShellExecuteW` gives more than this when it succeeds. */
const LAST_SHELL_ERROR = 32n;

/** The entries of the environment, with the hidden ones, which start with "=" and hold each drive's directory. */
function environmentEntries(): string[] {
  const block = kernel32.GetEnvironmentStringsW();
  if (block === null) return [];
  const view = new Deno.UnsafePointerView(block), units: number[] = [];
  // The block ends with an empty entry.
  for (let unit; (unit = view.getUint16(units.length * 2)) !== 0 || (units.at(-1) ?? 0) !== 0;) units.push(unit);
  kernel32.FreeEnvironmentStringsW(block);
  return wideText(Uint16Array.from(units), 0, units.length).split("\0").slice(0, -1);
}

/** The user and the kernel time of a process, in seconds. */
export function processTimes(process: bigint): [user: number, system: number] | Failure {
  const [created, ended, system, user] = [0, 0, 0, 0].map(() => new BigUint64Array(1));
  const result = checked("times", kernel32.GetProcessTimes(process, created, ended, system, user));
  return result instanceof Failure ? result : [Number(user[0]) / TICKS, Number(system[0]) / TICKS];
}

/** Wine counts no processor where it cannot read Linux's list of them. */
const cpuCount = (): number =>
  kernel32.GetActiveProcessorCount(constant("ALL_PROCESSOR_GROUPS")) || navigator.hardwareConcurrency;

const optionalWide = (text: string | undefined): Uint16Array | null => text === undefined ? null : wide(text);

/** Windows' calls on this process and its host. */
export const windowsHostCalls = {
  listEnvironment: () =>
    environmentEntries().filter((entry) => entry.indexOf("=") > 0).map((entry) => {
      const end = entry.indexOf("=");
      return [entry.slice(0, end), entry.slice(end + 1)];
    }),
  setenv: (key, value) => checked("putenv", kernel32.SetEnvironmentVariableW(wide(key), wide(value))),
  unsetenv: (key) => checked("unsetenv", kernel32.SetEnvironmentVariableW(wide(key), null)),

  getId: (call) => (requireFfi(), call === "getppid" ? Deno.ppid : Deno.pid),
  umask: (mask) => crt._umask(mask & (constant("S_IREAD") | constant("S_IWRITE"))),
  cpuCount,
  processCpuCount: cpuCount,

  getlogin() {
    const name = new Uint16Array(constant("UNLEN") + 1);
    const result = checked("getlogin", advapi32.GetUserNameW(name, Uint32Array.of(name.length)));
    return result instanceof Failure ? result : wideTextIn(name);
  },

  times() {
    const spent = processTimes(kernel32.GetCurrentProcess());
    return spent instanceof Failure
      ? spent
      : { user: spent[0], system: spent[1], childrenUser: 0, childrenSystem: 0, elapsed: 0 };
  },

  urandom(bytes) {
    if (bytes.length === 0) return undefined;
    const status = bcrypt.BCryptGenRandom(null, bytes, bytes.length, constant("BCRYPT_USE_SYSTEM_PREFERRED_RNG"));
    return status < 0 ? failure("EIO", "BCryptGenRandom") : undefined;
  },

  startfile(path, { operation, arguments: words, cwd, showCmd }) {
    const [verb, parameters, directory] = [operation, words, cwd].map(optionalWide);
    const result = shell32.ShellExecuteW(null, verb, wide(path), parameters, directory, showCmd);
    return result > LAST_SHELL_ERROR ? undefined : lastFailure("startfile");
  },

  addDllDirectory(path) {
    const cookie = kernel32.AddDllDirectory(wide(path));
    if (cookie === null) return lastFailure("AddDllDirectory");
    return () => checked("RemoveDllDirectory", kernel32.RemoveDllDirectory(cookie));
  },
} satisfies Partial<Backend>;
