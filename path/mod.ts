/**
 * Python's `os.path`: the host's path flavour, with the questions that need a file system. For paths as text alone, in
 * either flavour and any runtime, import `@plinth/os/path/posix` or `@plinth/os/path/windows`.
 *
 * @example
 * ```ts
 * import * as path from "@plinth/os/path";
 * const config = path.join(path.realpath("."), "deno.json");
 * console.log(path.isfile(config), path.splitext(config)[1]);
 * ```
 *
 * @module
 */

export * from "./lexical.ts";
export * from "./queries.ts";
export * from "./realpath.ts";
