/** The Windows back end. */

import type { Backend } from "../backend.ts";
import { windowsAutomation } from "./automation.ts";
import { windowsChildren } from "./children.ts";
import { windowsDescriptors } from "./descriptors.ts";
import { windowsFiles } from "./files.ts";
import { windowsHostCalls } from "./host.ts";
import { windowsLinks } from "./links.ts";
import { windowsPathRules } from "./paths.ts";
import { windowsPlaces } from "./places.ts";
import { windowsStat } from "./stat.ts";
import { confirming } from "./system.ts";
import { windowsWaiting } from "./waiting.ts";

/** The calls of Windows. */
export function windowsBackend(): Partial<Backend> {
  return confirming({
    ...windowsAutomation,
    ...windowsChildren,
    ...windowsDescriptors,
    ...windowsFiles,
    ...windowsHostCalls,
    ...windowsLinks,
    ...windowsPathRules,
    ...windowsPlaces,
    ...windowsStat,
    ...windowsWaiting(),
  });
}
