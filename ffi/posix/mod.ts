/** The part of the back end that Linux and macOS share. */

import type { Backend } from "../backend.ts";
import { posixAutomation } from "./automation.ts";
import { posixChildren } from "./children.ts";
import { posixDescriptors } from "./descriptors.ts";
import { posixFiles } from "./files.ts";
import { posixIdentity } from "./identity.ts";
import { posixPathRules } from "./path_rules.ts";
import { posixPlaces } from "./places.ts";
import { unixSockets } from "./sockets.ts";
import { posixStat } from "./stat.ts";
import { posixSystem } from "./system.ts";
import { posixTerminals } from "./terminals.ts";

/** The shared calls. */
export function posixBackend(): Partial<Backend> {
  return {
    ...posixAutomation,
    ...unixSockets(),
    ...posixChildren,
    ...posixDescriptors,
    ...posixFiles,
    ...posixIdentity,
    ...posixPathRules,
    ...posixPlaces,
    ...posixStat,
    ...posixSystem,
    ...posixTerminals,
  };
}
