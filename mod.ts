/**
 * Python's `os`, `os.path`, `errno` and `OSError` for Deno: raw descriptors, terminals, processes, and file names that
 * are not UTF-8. Importing it needs no permission. A native call needs `--allow-ffi`, and whatever Deno's own call for
 * the same job needs.
 *
 * @example
 * ```ts
 * import * as os from "@plinth/os";
 *
 * const top = os.mkdtemp();
 * try {
 *   os.rename(os.path.join(top, "a"), os.path.join(top, "b"));
 * } catch (error) {
 *   if (error instanceof os.FileNotFoundError) console.log(error.filename, error.filename2);
 * }
 * os.rmdir(top);
 * ```
 *
 * @module
 */

export { type BytesPath, fsdecode, fsencode, fspath, type NameOf, type PathLike, type TextPath } from "./names.ts";
export * from "./errors/mod.ts";
export * from "./ffi/constants.ts";
export * from "./fd/mod.ts";
export * from "./path/files/mod.ts";
export { altsep, curdir, defpath, devnull, extsep, pardir, pathsep, sep } from "./path/mod.ts";
export * from "./process/mod.ts";
export { isAvailable } from "./process/available.ts";

/** Python's `os.path`: the host's path flavour, with the questions that need a file system. */
export * as path from "./path/mod.ts";
/** POSIX paths as text, on any host. Reads nothing from the host. */
export * as posixpath from "./path/pure/posix.ts";
/** Windows paths as text, on any host. Reads nothing from the host. */
export * as ntpath from "./path/pure/windows.ts";
