/** Making and removing directories, one or a whole branch at a time. */

import { errno } from "../../errors/errno.ts";
import { checkOptions } from "../../names.ts";
import type { PathLike } from "../../names.ts";
import { checkBoolean, checkMode } from "../../ffi/check.ts";
import { checkModeOptions, pathTarget, targetAt } from "../../ffi/check_path.ts";
import type { DirFdOptions, ModeOptions } from "../../ffi/check_path.ts";
import { S_IFDIR } from "../../ffi/constants.ts";
import { mayRemove, requireMove, requireRemove, requireWrite } from "../../ffi/gate/paths.ts";
import { native } from "../../ffi/native.ts";
import { failedWith, Failure, unwrap } from "../../ffi/result.ts";
import { plainTarget } from "../../ffi/target.ts";
import type { Target } from "../../ffi/target.ts";
import { flavour, HERE } from "../flavour.ts";

/** The options of {@link makedirs}. */
export interface MakedirsOptions {
  /** The permission bits of the last directory, less the umask. Default: `0o777`, which the others always get. */
  readonly mode?: number | null;
  /** Whether a directory that is already there is no error. Default: `false`. */
  readonly existOk?: boolean | null;
}

/** No platform takes a longer path, so there is no point in making the parents of one. */
const LONGEST_PATH = 32767;

/**
 * Makes a directory. `mode`, less the umask, defaults to `0o777`.
 *
 * Requires `--allow-write` for `path`. Available on Linux, macOS and Windows.
 *
 * @example
 * ```ts
 * import * as os from "@plinth/os";
 * os.mkdir(os.path.join(os.mkdtemp(), "private"), 0o700);
 * ```
 */
export function mkdir(path: PathLike, modeOrOptions?: number | ModeOptions | null): void {
  const { mode, dirFd } = checkModeOptions(modeOrOptions, 0o777), target = pathTarget(path, "path", dirFd);
  requireWrite(target);
  unwrap(native.mkdir(target, mode), target);
}

/**
 * Removes an empty directory.
 *
 * Requires `--allow-write` for `path`. Available on Linux, macOS and Windows.
 *
 * @throws {OSError} ENOTEMPTY if it has entries.
 * @example
 * ```ts
 * import * as os from "@plinth/os";
 * os.rmdir(os.mkdtemp());
 * ```
 */
export function rmdir(path: PathLike, options?: DirFdOptions | null): void {
  const target = targetAt(path, options);
  requireRemove(target);
  unwrap(native.rmdir(target), target);
}

/** Splits off the last component, even if separators follow it. */
function splitLast(name: string): [head: string, tail: string] {
  const parts = flavour.split(name);
  return parts[1] === "" ? flavour.split(parts[0]) : parts;
}

/** The directory that holds `target`, as written, or `undefined` at a root or the start of a relative path. */
function parentOf(target: Target): Target | undefined {
  const [head, tail] = splitLast(target.name);
  return head === "" || tail === "" ? undefined : plainTarget(head, target.bytes);
}

/** Makes the missing ancestors of a path that the gate has passed, and says whether there were any. */
function makeParents(target: Target): boolean {
  if (target.name.length > LONGEST_PATH) return false;
  const missing: Target[] = [];
  for (let up = parentOf(target); up !== undefined && native.fileType(up, true) instanceof Failure; up = parentOf(up)) {
    missing.push(up);
  }
  // A path with ".." passes through directories that are no ancestors of the place that was permitted.
  if (missing.length > 0 && /(?:^|[\\/])\.\.(?:[\\/]|$)/.test(target.name)) {
    const goal = flavour.abspath(target.name, HERE) + flavour.sep;
    for (const up of missing) if (!goal.startsWith(flavour.join(flavour.abspath(up.name, HERE), ""))) requireWrite(up);
  }
  for (const up of missing.reverse()) {
    const made = native.mkdir(up, 0o777);
    // Another process may have got there first.
    if (!failedWith(made, errno.EEXIST)) unwrap(made, up);
  }
  return missing.length > 0;
}

/** Removes the ancestors of `target`, up to the first that is not empty or not permitted. */
function pruneParents(target: Target): void {
  let up = parentOf(target);
  while (up !== undefined && mayRemove(up) && !(native.rmdir(up) instanceof Failure)) up = parentOf(up);
}

/**
 * Makes a directory and any missing ones above it. Several processes can do so at once.
 *
 * Requires `--allow-write` for `name`, but not for the directories above it. Available on Linux, macOS and Windows.
 *
 * @example
 * ```ts
 * import * as os from "@plinth/os";
 * os.makedirs(os.path.join(os.mkdtemp(), "a", "b"), { existOk: true });
 * ```
 */
export function makedirs(name: PathLike, modeOrOptions?: number | MakedirsOptions | null): void {
  const { mode, existOk } = typeof modeOrOptions === "object"
    ? checkOptions(modeOrOptions, ["mode", "existOk"])
    : { mode: modeOrOptions, existOk: false };
  const bits = checkMode(mode ?? 0o777), tolerant = checkBoolean(existOk, "existOk", false);
  const target = pathTarget(name, "name");
  requireWrite(target);
  // Making the parents of "new/." has made the directory itself.
  if (makeParents(target) && splitLast(target.name)[1] === flavour.curdir) return;
  const made = native.mkdir(target, bits);
  // Some systems answer EACCES or EROFS, not EEXIST, for a directory that is there.
  if (made instanceof Failure && !(tolerant && native.fileType(target, true) === S_IFDIR)) unwrap(made, target);
}

/**
 * Removes an empty directory, then each directory above it in the path as written, until one cannot be removed.
 *
 * Requires `--allow-write` for `name`; it stops quietly at the first directory above that it may not write. Available
 * on Linux, macOS and Windows.
 *
 * @example
 * ```ts
 * import * as os from "@plinth/os";
 * function dropCache(): void {
 *   os.removedirs("build/cache/v1");
 * }
 * ```
 */
export function removedirs(name: PathLike): void {
  const target = pathTarget(name, "name");
  requireRemove(target);
  unwrap(native.rmdir(target), target);
  pruneParents(target);
}

/**
 * Renames a file, first making the directories above `dst`, and then pruning those above `src` as {@link removedirs}
 * does. If the rename fails, the new directories stay.
 *
 * Requires `--allow-read` and `--allow-write` for both paths. Available on Linux, macOS and Windows.
 *
 * @example
 * ```ts
 * import * as os from "@plinth/os";
 * function archive(): void {
 *   os.renames("inbox/report.txt", "archive/2026/report.txt");
 * }
 * ```
 */
export function renames(src: PathLike, dst: PathLike): void {
  const from = pathTarget(src, "src"), to = pathTarget(dst, "dst");
  requireMove(from, to);
  if (flavour.basename(to.name) !== "") makeParents(to);
  unwrap(native.rename(from, to, false), from, to);
  if (flavour.basename(from.name) !== "") pruneParents(from);
}
