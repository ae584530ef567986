/** The Windows back end. */

import type { Backend } from "../backend.ts";
import { windowsDescriptors } from "./descriptors.ts";
import { windowsFiles } from "./files.ts";
import { windowsLinks } from "./links.ts";
import { windowsPathRules } from "./paths.ts";
import { windowsPlaces } from "./places.ts";
import { windowsStat } from "./stat.ts";

/** The calls of Windows. */
export function windowsBackend(): Partial<Backend> {
  return {
    ...windowsDescriptors,
    ...windowsFiles,
    ...windowsLinks,
    ...windowsPathRules,
    ...windowsPlaces,
    ...windowsStat,
  };
}
