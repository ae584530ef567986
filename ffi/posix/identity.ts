/** The environment and the ids of this process on Linux and macOS. */

import { errno } from "../../errors/errno.ts";
import type { Backend } from "../backend.ts";
import { fn } from "../bind.ts";
import { cString, textAt, textIn } from "../memory.ts";
import { failedWith, Failure, failure } from "../result.ts";
import type { Result } from "../result.ts";
import { bindLibc, call, callForErrno } from "./libc.ts";

const libc = bindLibc({
  dlopen: fn("pointer", "buffer", "i32"),
  dlsym: fn("pointer", "pointer", "buffer"),
  setenv: fn("i32", "buffer", "buffer", "i32"),
  unsetenv: fn("i32", "buffer"),
  getpid: fn("i32"),
  getppid: fn("i32"),
  getpgrp: fn("i32"),
  getuid: fn("u32"),
  geteuid: fn("u32"),
  getgid: fn("u32"),
  getegid: fn("u32"),
  getpgid: fn("i32", "i32"),
  getsid: fn("i32", "i32"),
  setuid: fn("i32", "u32"),
  seteuid: fn("i32", "u32"),
  setgid: fn("i32", "u32"),
  setegid: fn("i32", "u32"),
  setreuid: fn("i32", "u32", "u32"),
  setregid: fn("i32", "u32", "u32"),
  setpgid: fn("i32", "i32", "i32"),
  setsid: fn("i32"),
  getgroups: fn("i32", "i32", "buffer"),
  getgrouplist: fn("i32", "buffer", "u32", "buffer", "buffer"),
  initgroups: fn("i32", "buffer", "u32"),
  getlogin_r: fn("i32", "buffer", "usize"),
  ctermid: fn("pointer", "buffer"),
});

const RTLD_LAZY = 1;

/** Room for a login name or a terminal's path: above `LOGIN_NAME_MAX` and `L_ctermid` of either platform. */
const NAME_BYTES = 1024;

/** Far above any kernel's limit, so that a broken user database cannot make the search endless. */
const MOST_GROUPS = 1 << 22;

let environCell: Deno.UnsafePointerView | undefined;

/** C's `environ` array at this moment. */
function environArray(): Deno.PointerValue {
  environCell ??= new Deno.UnsafePointerView(
    libc.dlsym(libc.dlopen(null, RTLD_LAZY), cString("environ")) as Deno.PointerObject,
  );
  return environCell.getPointer();
}

/** The address of C's `environ` array, to hand to a child. */
export function environAddress(): bigint {
  return BigInt(Deno.UnsafePointer.value(environArray()));
}

/** The addresses in that array. */
function entryAddresses(): bigint[] {
  const array = environArray(), addresses: bigint[] = [];
  if (array === null) return addresses;
  const view = new Deno.UnsafePointerView(array);
  for (let address; (address = view.getBigUint64(addresses.length * BigUint64Array.BYTES_PER_ELEMENT)) !== 0n;) {
    addresses.push(address);
  }
  return addresses;
}

function listEnvironment(): [string, string][] {
  // A Worker that sets a variable can move the array, so follow no address until two readings agree.
  let addresses = entryAddresses();
  for (let before: bigint[] = []; before.length !== addresses.length || before.some((a, i) => a !== addresses[i]);) {
    [before, addresses] = [addresses, entryAddresses()];
  }
  const variables = new Map<string, string>();
  for (const address of addresses) {
    const entry = textAt(Deno.UnsafePointer.create(address) as Deno.PointerObject);
    const end = entry.indexOf("="), key = entry.slice(0, end);
    if (end > 0 && !variables.has(key)) variables.set(key, entry.slice(end + 1));
  }
  return [...variables];
}

function getgroups(): Result<number[]> {
  for (let size = 64;; size *= 4) {
    const groups = new Uint32Array(size), count = call("getgroups", () => libc.getgroups(size, groups));
    if (!(count instanceof Failure)) return [...groups.subarray(0, count)];
    if (!failedWith(count, errno.EINVAL) || size >= MOST_GROUPS) return count;
  }
}

function getgrouplist(user: string, group: number): Result<number[]> {
  for (let size = 64; size <= MOST_GROUPS; size *= 4) {
    const groups = new Uint32Array(size), count = Int32Array.of(size);
    if (libc.getgrouplist(cString(user), group, groups, count) !== -1) return [...groups.subarray(0, count[0])];
  }
  return failure("ERANGE", "getgrouplist");
}

/** The calls that Linux and macOS share. glibc itself carries a change of id to every thread. */
export const posixIdentity = {
  listEnvironment,
  setenv: (key, value) => call("setenv", () => libc.setenv(cString(key), cString(value, 1), 1)),
  unsetenv: (key) => call("unsetenv", () => libc.unsetenv(cString(key))),
  getId: (name) => libc[name](),
  getIdOf: (name, pid) => call(name, () => libc[name](pid)),
  setId: (name, id) => call(name, () => libc[name](id)),
  setIdPair(name, first, second) {
    const [a, b] = name === "setpgid" ? [first, second] : [first >>> 0, second >>> 0];
    return call(name, () => libc[name](a, b));
  },
  setsid: () => call("setsid", () => libc.setsid()),
  getgroups,
  getgrouplist,
  initgroups: (user, group) => call("initgroups", () => libc.initgroups(cString(user), group)),
  getlogin() {
    const name = new Uint8Array(NAME_BYTES);
    const result = callForErrno("getlogin", () => libc.getlogin_r(name, BigInt(NAME_BYTES)));
    return result instanceof Failure ? result : textIn(name);
  },
  ctermid() {
    const path = new Uint8Array(NAME_BYTES);
    libc.ctermid(path);
    return textIn(path);
  },
} satisfies Partial<Backend>;
