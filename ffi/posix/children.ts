/** Finding programs, ending and copying this process, and waiting for and signalling others, on Linux and macOS. */

import { constant } from "../abi.ts";
import type { Backend } from "../backend.ts";
import { USAGE_COUNTS } from "../backend/children.ts";
import type { ResourceUsage } from "../backend/children.ts";
import { fn } from "../bind.ts";
import { Failure, failure } from "../result.ts";
import type { Result } from "../result.ts";
import { Struct } from "../struct.ts";
import { plainTarget } from "../target.ts";
import { bindLibc, call } from "./libc.ts";
import { handlerReset, withDisposition } from "./signals.ts";
import { fileType, posixStat } from "./stat.ts";
import { ioctl } from "./terminals.ts";

const libc = bindLibc({
  fork: fn("i32"),
  setsid: fn("i32"),
  _exit: fn("void", "i32"),
  abort: fn("void"),
  wait4: fn("i32", "i32", "buffer", "i32", "buffer"),
  waitid: fn("i32", "i32", "u32", "buffer", "i32"),
  kill: fn("i32", "i32", "i32"),
  killpg: fn("i32", "i32", "i32"),
});

const waitStatus = new Int32Array(1), usage = new Struct("rusage");

/** How to read each field of {@link ResourceUsage} from `usage`. */
let usageReaders: [key: string, read: (base: number) => number][] | undefined;

function secondsReader(field: string): () => number {
  const whole = usage.reader(`ru_${field}.tv_sec`), part = usage.reader(`ru_${field}.tv_usec`);
  return () => whole(0) + part(0) * 1e-6;
}

function loadedUsage(): ResourceUsage {
  usageReaders ??= ["utime", "stime", ...USAGE_COUNTS]
    .map((key) => [key, key.endsWith("time") ? secondsReader(key) : usage.reader(`ru_${key}`)]);
  const result: Record<string, number> = {};
  for (const [key, read] of usageReaders) result[key] = read(0);
  return Object.freeze(result as unknown as ResourceUsage);
}

/** Copies this process, after `prepare`, which runs as close to that moment as can be. */
export function fork(prepare: () => void): Result<number> {
  // Reading `_exit` binds it, so that a child can always end, whatever lock another thread held at the fork.
  const [copy] = [libc.fork, libc._exit];
  const resetHandlers = handlerReset(), pid = call("fork", () => (prepare(), copy()));
  if (pid === 0) resetHandlers();
  return pid;
}

/** The calls on processes that Linux and macOS share. */
export const posixChildren = {
  hasDirectory: (name) => name.includes("/"),

  findProgram(name) {
    const target = plainTarget(name), type = fileType(target, true);
    if (type instanceof Failure) return new Failure(type.errno, "execve");
    const runnable = type === constant("S_IFREG") && posixStat.access(target, constant("X_OK"), true, true);
    return runnable ? name : failure("EACCES", "execve");
  },

  shellFor: (command) => ({ program: "/bin/sh", argv: ["sh", "-c", "--", command] }),
  shellStatus: (status) => status,
  ignoringInterrupts: (action) => withDisposition([constant("SIGINT"), constant("SIGQUIT")], "SIG_IGN", action),

  exit: (status) => libc._exit(status) as never,
  // The runtime's own handler, if a script has set one, would only note the signal.
  abort: () => withDisposition([constant("SIGABRT")], "SIG_DFL", () => libc.abort() as never),

  takeTerminal(fd) {
    // This fails if the process already leads a session, which serves as well.
    libc.setsid();
    return ioctl(fd, "TIOCSCTTY", null);
  },

  wait4(pid, flags) {
    const child = call("wait4", () => libc.wait4(pid, waitStatus, flags, usage.bytes));
    if (child instanceof Failure) return child;
    // With no child to report, the system leaves both as they were.
    if (child === 0) [waitStatus, usage.bytes].forEach((memory) => memory.fill(0));
    return [child, waitStatus[0], loadedUsage()];
  },

  waitid(idtype, id, flags) {
    const info = new Struct("siginfo_t"), result = call("waitid", () => libc.waitid(idtype, id, info.bytes, flags));
    if (result instanceof Failure) return result;
    const [pid, uid, signo, status, code] = ["pid", "uid", "signo", "status", "code"].map((key) =>
      info.get(`si_${key}`)
    );
    return pid === 0 ? undefined : Object.freeze({ pid, uid, signo, status, code });
  },

  kill: (pid, signal) => call("kill", () => libc.kill(pid, signal)),
  killpg: (group, signal) => call("killpg", () => libc.killpg(group, signal)),
} satisfies Partial<Backend>;
