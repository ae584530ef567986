/** Linux's own calls on this process: saved ids, namespaces, and scheduling, which the kernel keeps for each thread. */

import { errno } from "../../errors/errno.ts";
import { constant } from "../abi.ts";
import type { Backend } from "../backend.ts";
import { fn } from "../bind.ts";
import { cString, textAt, textIn } from "../memory.ts";
import { posixIdentity } from "../posix/identity.ts";
import { bindLibc, call } from "../posix/libc.ts";
import { posixSystem } from "../posix/system.ts";
import { failedWith, Failure } from "../result.ts";
import type { Done, Result } from "../result.ts";
import { Struct } from "../struct.ts";

const libc = bindLibc({
  getresuid: fn("i32", "buffer", "buffer", "buffer"),
  getresgid: fn("i32", "buffer", "buffer", "buffer"),
  setresuid: fn("i32", "u32", "u32", "u32"),
  setresgid: fn("i32", "u32", "u32", "u32"),
  setgroups: fn("i32", "usize", "buffer"),
  getrandom: fn("isize", "buffer", "usize", "u32"),
  setns: fn("i32", "i32", "i32"),
  unshare: fn("i32", "i32"),
  sched_getscheduler: fn("i32", "i32"),
  sched_setscheduler: fn("i32", "i32", "i32", "buffer"),
  sched_getparam: fn("i32", "i32", "buffer"),
  sched_setparam: fn("i32", "i32", "buffer"),
  sched_rr_get_interval: fn("i32", "i32", "buffer"),
  sched_getaffinity: fn("i32", "i32", "usize", "buffer"),
  sched_setaffinity: fn("i32", "i32", "usize", "buffer"),
  readlink: fn("isize", "buffer", "buffer", "usize"),
  opendir: fn("pointer", "buffer"),
  readdir: fn("pointer", "pointer"),
  closedir: fn("i32", "pointer"),
});

/** The size of the largest processor mask that is tried. */
const MOST_MASK_BYTES = 1 << 17;

/** How often the threads are listed again, to catch one that an unchanged thread has started meanwhile. */
const MOST_PASSES = 8;

/** The ids of this process's threads. None where /proc is missing, or counts in another PID namespace than ours. */
export function threadIds(): number[] {
  const self = new Uint8Array(16), ids: number[] = [];
  libc.readlink(cString("/proc/self"), self, BigInt(self.length));
  if (Number(textIn(self)) !== posixIdentity.getId("getpid")) return ids;
  const folder = libc.opendir(cString("/proc/self/task"));
  if (folder === null) return ids;
  const nameAt = new Struct("dirent").offset("d_name");
  for (let entry; (entry = libc.readdir(folder)) !== null;) {
    const id = Number(textAt(Deno.UnsafePointer.offset(entry, nameAt) as Deno.PointerObject));
    if (id > 0) ids.push(id);
  }
  libc.closedir(folder);
  return ids;
}

/** Applies a setting to `pid` and, if that worked and `pid` is this process, to each of its threads. */
function onEveryThread(pid: number, apply: (thread: number) => Done): Done {
  const first = apply(pid);
  if (first instanceof Failure || (pid !== 0 && pid !== posixIdentity.getId("getpid"))) return first;
  const seen = new Set<number>();
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const fresh = threadIds().filter((id) => !seen.has(id));
    if (fresh.length === 0) break;
    for (const id of fresh) {
      seen.add(id);
      const result = apply(id);
      // A thread may have ended, or may have put itself lower than an unprivileged caller can lift it from.
      if (result instanceof Failure && ![errno.ESRCH, errno.EACCES, errno.EPERM].includes(result.errno)) return result;
    }
  }
  return first;
}

function setpriority(which: number, who: number, priority: number): Done {
  const apply = (id: number): Done => posixSystem.setpriority(which, id, priority);
  return which === constant("PRIO_PROCESS") ? onEveryThread(who, apply) : apply(who);
}

function schedGetaffinity(pid: number): Result<number[]> {
  for (let size = new Struct("cpu_set_t").size;; size *= 2) {
    const mask = new Uint8Array(size), cpus: number[] = [];
    const result = call("sched_getaffinity", () => libc.sched_getaffinity(pid, BigInt(size), mask));
    if (failedWith(result, errno.EINVAL) && size < MOST_MASK_BYTES) continue;
    if (result instanceof Failure) return result;
    for (let cpu = 0; cpu < size * 8; cpu++) if (mask[cpu >> 3] & (1 << (cpu & 7))) cpus.push(cpu);
    return cpus;
  }
}

function schedSetaffinity(pid: number, cpus: readonly number[]): Done {
  const highest = cpus.reduce((a, b) => Math.max(a, b), 0), { size } = new Struct("cpu_set_t");
  const mask = new Uint8Array(size * (Math.floor(highest / 8 / size) + 1));
  for (const cpu of cpus) mask[cpu >> 3] |= 1 << (cpu & 7);
  return onEveryThread(
    pid,
    (id) => call("sched_setaffinity", () => libc.sched_setaffinity(id, BigInt(mask.length), mask)),
  );
}

function getrandom(bytes: Uint8Array, flags: number): Result<number> {
  return call("getrandom", () => Number(libc.getrandom(bytes, BigInt(bytes.length), flags)));
}

/** Linux's own calls, and those that it must make otherwise than macOS. */
export const linuxSystem = {
  getSavedIds(name) {
    const [real, effective, saved] = [new Uint32Array(1), new Uint32Array(1), new Uint32Array(1)];
    const result = call(name, () => libc[name](real, effective, saved));
    return result instanceof Failure ? result : [real[0], effective[0], saved[0]];
  },
  setSavedIds: (name, real, effective, saved) => call(name, () => libc[name](real >>> 0, effective >>> 0, saved >>> 0)),
  setgroups: (groups) => call("setgroups", () => libc.setgroups(BigInt(groups.length), Uint32Array.from(groups))),
  getrandom,
  urandom(bytes) {
    for (let at = 0; at < bytes.length;) {
      const count = getrandom(at === 0 ? bytes : bytes.subarray(at), 0);
      if (count instanceof Failure) return count;
      at += count;
    }
    return undefined;
  },
  setns: (fd, nstype) => call("setns", () => libc.setns(fd, nstype)),
  unshare: (flags) => call("unshare", () => libc.unshare(flags)),
  setpriority,
  nice(increment) {
    const priority = posixSystem.nice(increment);
    if (priority instanceof Failure || increment === 0) return priority;
    const result = setpriority(constant("PRIO_PROCESS"), 0, priority);
    return result instanceof Failure ? result : priority;
  },
  schedGetscheduler: (pid) => call("sched_getscheduler", () => libc.sched_getscheduler(pid)),
  schedSet(pid, priority, policy) {
    const { bytes } = new Struct("sched_param").set("sched_priority", priority);
    return onEveryThread(
      pid,
      (id) =>
        policy === undefined
          ? call("sched_setparam", () => libc.sched_setparam(id, bytes))
          : call("sched_setscheduler", () => libc.sched_setscheduler(id, policy, bytes)),
    );
  },
  schedGetparam(pid) {
    const param = new Struct("sched_param"),
      result = call("sched_getparam", () => libc.sched_getparam(pid, param.bytes));
    return result instanceof Failure ? result : param.get("sched_priority");
  },
  schedRrGetInterval(pid) {
    const time = new Struct("timespec");
    const result = call("sched_rr_get_interval", () => libc.sched_rr_get_interval(pid, time.bytes));
    return result instanceof Failure ? result : time.get("tv_sec") + time.get("tv_nsec") * 1e-9;
  },
  schedGetaffinity,
  schedSetaffinity,
  processCpuCount() {
    const cpus = schedGetaffinity(0);
    return cpus instanceof Failure ? posixSystem.cpuCount() : cpus.length;
  },
} satisfies Partial<Backend>;
