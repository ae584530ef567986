/** The calls on this process that macOS declares otherwise than Linux. */

import type { Backend } from "../backend.ts";
import { fn } from "../bind.ts";
import { bindLibc, call } from "../posix/libc.ts";

const libc = bindLibc({ setgroups: fn("i32", "i32", "buffer") });

/** macOS counts groups in an `int`. */
export const darwinSystem = {
  setgroups: (groups) => call("setgroups", () => libc.setgroups(groups.length, Uint32Array.from(groups))),
} satisfies Partial<Backend>;
