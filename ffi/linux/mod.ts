/** The Linux back end. */

import type { Backend } from "../backend.ts";
import { posixBackend } from "../posix/mod.ts";
import { linuxAutomation } from "./automation.ts";
import { linuxChildren } from "./children.ts";
import { linuxDescriptors } from "./descriptors.ts";
import { linuxDirectories } from "./directories.ts";
import { linuxFiles } from "./files.ts";
import { linuxSystem } from "./system.ts";
import { linuxWaiting } from "./waiting.ts";

/** What Linux shares with macOS, and its own calls over that. */
export function linuxBackend(): Partial<Backend> {
  return {
    ...posixBackend(),
    ...linuxAutomation,
    ...linuxChildren,
    ...linuxDescriptors,
    ...linuxDirectories,
    ...linuxFiles,
    ...linuxSystem,
    ...linuxWaiting(),
  };
}
