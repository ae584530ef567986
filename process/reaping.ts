/** The wait behind `waitpidAsync` and `spawn`. */

import { NO_HANG } from "../ffi/backend/children.ts";
import type { ResourceUsage } from "../ffi/backend/children.ts";
import { native } from "../ffi/native.ts";
import { Failure } from "../ffi/result.ts";
import type { Result } from "../ffi/result.ts";

/** `wait4` as a promise. It asks without blocking each time that a child may have changed, so errno is its own. */
export function waitForChild(
  pid: number,
  flags: number,
  signal?: AbortSignal,
): Promise<Result<[pid: number, status: number, usage: ResourceUsage]>> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const finish = (settle: () => void): void => {
      stop();
      signal?.removeEventListener("abort", abort);
      settle();
    };
    const abort = (): void => finish(() => reject(signal?.reason));
    const check = (): void => {
      try {
        const result = native.wait4(pid, flags | NO_HANG);
        if (result instanceof Failure || result[0] !== 0 || (flags & NO_HANG) !== 0) finish(() => resolve(result));
      } catch (error) {
        finish(() => reject(error));
      }
    };
    // Watching starts first, so that no change can fall between the first question and the watch.
    const stop = native.watchChildren(check);
    signal?.addEventListener("abort", abort);
    check();
  });
}
