/**
 * The one interface between the public functions and a platform. Its arguments are already checked and permitted, and
 * its failures are returned, not thrown. Descriptors are born close-on-exec; recording them is the caller's job.
 */

import type { AutomationCalls, SocketCalls } from "./backend/automation.ts";
import type { ChildCalls } from "./backend/children.ts";
import type { DescriptorCalls } from "./backend/descriptors.ts";
import type { FileCalls, PathRules } from "./backend/files.ts";
import type { ShellCalls } from "./backend/shell.ts";
import type { SystemCalls } from "./backend/system.ts";
import type { WaitingCalls } from "./backend/waiting.ts";

/** Everything that a platform can offer. A platform gives the part that it has; the rest fails with ENOSYS. */
export interface Backend
  extends
    AutomationCalls,
    ChildCalls,
    ShellCalls,
    SocketCalls,
    DescriptorCalls,
    FileCalls,
    PathRules,
    SystemCalls,
    WaitingCalls {}
