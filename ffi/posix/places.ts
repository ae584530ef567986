/** Where things are on Linux and macOS: a user's home, the temporary folder, and the variables that say so. */

import { errno } from "../../errors/errno.ts";
import type { Backend } from "../backend.ts";
import { fn } from "../bind.ts";
import { cString, holding, textAt } from "../memory.ts";
import { Struct } from "../struct.ts";
import { bindLibc } from "./libc.ts";

const libc = bindLibc({
  getenv: fn("pointer", "buffer"),
  getuid: fn("u32"),
  getpwnam_r: fn("i32", "buffer", "buffer", "buffer", "usize", "buffer"),
  getpwuid_r: fn("i32", "u32", "buffer", "buffer", "usize", "buffer"),
});

function getenv(key: string): string | undefined {
  // libc would take "A=B" for the start of the entry "A=B=value", and so give away part of another variable.
  const value = key.includes("=") ? null : libc.getenv(cString(key));
  return value === null ? undefined : textAt(value);
}

/** Looks a user up by name or id, and gives what `read` takes from the `passwd` entry while its strings are alive. */
export function withUser<T>(user: string | number, read: (entry: Struct) => T): T | undefined {
  const entry = new Struct("passwd"), found = new BigUint64Array(1);
  for (let size = 1024;; size *= 4) {
    const strings = new Uint8Array(size);
    const code = typeof user === "string"
      ? libc.getpwnam_r(cString(user), entry.bytes, strings, BigInt(size), found)
      : libc.getpwuid_r(user, entry.bytes, strings, BigInt(size), found);
    if (code !== errno.ERANGE) return found[0] === 0n ? undefined : holding(strings, () => read(entry));
  }
}

/** The look-ups that Linux and macOS share. */
export const posixPlaces = {
  getenv,
  tempDirectory: () => getenv("TMPDIR") || "/tmp",
  groupOf: (user) => withUser(user, (entry) => entry.get("pw_gid")),
  homeOf: (user) =>
    withUser(user ?? libc.getuid(), (entry) => {
      const home = Deno.UnsafePointer.create(entry.big("pw_dir"));
      return home === null ? undefined : textAt(home);
    }),
} satisfies Partial<Backend>;
