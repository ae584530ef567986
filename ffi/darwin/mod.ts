/** The macOS back end. It is checked against Apple's headers by `deno task abi:check`, but has not been run on a Mac. */

import type { Backend } from "../backend.ts";
import { posixBackend } from "../posix/mod.ts";
import { posixWaiting } from "../posix/waiting.ts";
import { darwinChildren } from "./children.ts";
import { darwinDescriptors } from "./descriptors.ts";
import { darwinDirectories } from "./directories.ts";
import { darwinFiles } from "./files.ts";
import { darwinSystem } from "./system.ts";

/** What macOS shares with Linux, and its own calls over that. */
export function darwinBackend(): Partial<Backend> {
  return {
    ...posixBackend(),
    ...darwinChildren,
    ...darwinDescriptors,
    ...darwinDirectories,
    ...darwinFiles,
    ...darwinSystem,
    ...posixWaiting(darwinDescriptors.pipe),
  };
}
