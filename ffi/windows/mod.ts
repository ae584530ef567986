/** The Windows back end. */

import type { Backend } from "../backend.ts";

/** The calls of Windows. */
export function windowsBackend(): Partial<Backend> {
  return {};
}
