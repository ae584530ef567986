/**
 * Windows paths as text, on any host: Python's `ntpath` without the functions that look at files. Both `\` and `/`
 * separate components, and a drive is a letter (`C:`), a share (`\\host\share`) or a device (`\\.\pipe`).
 *
 * A path is a string, bytes, a `file:` URL or an object with `fspath()`. Bytes in, bytes out; one call cannot mix the
 * two. Nothing is read from the host: a function that needs a working directory or an environment takes it as an
 * option. The module needs no permission, and runs in Deno, Node and workerd.
 *
 * @example
 * ```ts
 * import { join, splitext } from "@plinth/os/path/windows";
 * console.log(splitext(join("C:\\srv", "notes.txt"))); // [ "C:\\srv\\notes", ".txt" ]
 * ```
 *
 * @module
 */

import { toName } from "../../names.ts";
import type { BytesPath, NameOf, PathLike, TextPath } from "../../names.ts";
import {
  checkCwdOptions,
  cut,
  cutExtension,
  like,
  readPaths,
  sharedComponents,
  sharedPrefix,
  textLike,
  textOf,
  unitsBeside,
  unitsOf,
  variablesOf,
} from "./common.ts";
import type { CwdOptions, EnvOptions, Name, SameKind } from "./common.ts";
import * as rules from "./windows_rules.ts";

export type { BytesPath, CwdOptions, EnvOptions, NameOf, PathLike, SameKind, TextPath };

/** The separator of components. */
export const sep: string = "\\";

/** The other separator. */
export const altsep: string | undefined = "/";

/** The name of the current directory. */
export const curdir: string = ".";

/** The name of the parent directory. */
export const pardir: string = "..";

/** What an extension starts with. */
export const extsep: string = ".";

/** The separator of the entries of `PATH`. */
export const pathsep: string = ";";

/** Where programs are looked for when there is no `PATH`. */
export const defpath: string = ".;C:\\bin";

/** The path of the null device. */
export const devnull: string = "nul";

/** Whether file names are Unicode text rather than bytes. */
export const supportsUnicodeFilenames: boolean = true;

/**
 * Makes a path absolute and normal. What the path lacks, be it only the drive, comes from `cwd`. A path such as `D:a`
 * stays relative if `cwd` is on another drive, since each drive has a working directory of its own.
 *
 * Requires no permission. Available everywhere.
 *
 * @throws {TypeError} If the answer depends on `cwd` and there is none.
 * @throws {RangeError} If `cwd` is needed and is relative.
 * @example
 * ```ts
 * import { abspath } from "@plinth/os/path/windows";
 * console.log(abspath("..\\b", { cwd: "C:\\srv\\a" })); // C:\srv\b
 * ```
 */
export function abspath<P extends PathLike>(path: P, options?: CwdOptions | null): NameOf<P> {
  const name = toName(path, "path", true);
  const checked = checkCwdOptions(options);
  const units = unitsOf(name);
  const whole = rules.isAbsolute(units)
    ? units
    : rules.joinAll([rules.baseOf(checked, name), units], rules.narrowFold(name));
  return like(name, rules.normalize(whole)) as NameOf<P>;
}

/**
 * Gives the last component: the second half of {@link split}. It is empty if the path ends in a separator, unlike the
 * answer of `node:path` and `@std/path`.
 *
 * Requires no permission. Available everywhere.
 *
 * @example
 * ```ts
 * import { basename } from "@plinth/os/path/windows";
 * console.log(basename("C:\\srv\\a.txt")); // a.txt
 * ```
 */
export function basename<P extends PathLike>(path: P): NameOf<P> {
  const name = toName(path, "path", true);
  return like(name, rules.cutTail(unitsOf(name))[1]) as NameOf<P>;
}

/**
 * Gives the longest path that all of `paths` lie in, by whole components. `..` is not resolved. Case is ignored, and
 * the answer is spelled as the first path is.
 *
 * Requires no permission. Available everywhere.
 *
 * @throws {RangeError} If there are no paths, if their drives differ, or if only some have a root.
 * @example
 * ```ts
 * import { commonpath } from "@plinth/os/path/windows";
 * console.log(commonpath(["C:\\Users\\a", "c:/users/b"])); // C:\Users
 * ```
 */
export function commonpath(paths: Iterable<TextPath>): string;
/** Gives the longest path that all of `paths` lie in, as bytes. */
export function commonpath(paths: Iterable<BytesPath>): Uint8Array;
export function commonpath(paths: Iterable<PathLike>): Name {
  const [first, all] = readPaths(paths, true);
  const fold = rules.narrowFold(first);
  const parts = all.map((path) => rules.cutRoot(rules.backslashed(path)));
  const shared = sharedComponents(parts.map((part) => part[2]), "\\", fold);
  const [drive, root] = parts[0];
  const folded = fold(drive);
  if (parts.some((part) => fold(part[0]) !== folded)) throw new RangeError("paths must all be on the same drive");
  if (parts.some((part) => part[1] !== root)) throw new RangeError("paths must all have a root, or all have none");
  return like(first, drive + root + shared);
}

/**
 * Gives the longest run of characters that all of `paths` start with, or `""` if there are no paths. It may end in the
 * middle of a component: to learn whether one path lies in another, use {@link commonpath}.
 *
 * Requires no permission. Available everywhere.
 *
 * @example
 * ```ts
 * import { commonprefix } from "@plinth/os/path/windows";
 * console.log(commonprefix(["/usr/lib", "/usr/local"])); // /usr/l
 * ```
 */
export function commonprefix(paths: Iterable<TextPath>): string;
/** Gives the longest run of bytes that all of `paths` start with. */
export function commonprefix(paths: readonly [BytesPath, ...BytesPath[]]): Uint8Array;
/** Gives the longest run of bytes that all of `paths` start with, or `""` if there are no paths. */
export function commonprefix(paths: Iterable<BytesPath>): Uint8Array | "";
export function commonprefix(paths: Iterable<PathLike>): Name {
  return sharedPrefix(paths, true);
}

/**
 * Gives all but the last component: the first half of {@link split}. It is empty, not `.`, for a bare name.
 *
 * Requires no permission. Available everywhere.
 *
 * @example
 * ```ts
 * import { dirname } from "@plinth/os/path/windows";
 * console.log(dirname("C:\\srv\\a.txt")); // C:\srv
 * ```
 */
export function dirname<P extends PathLike>(path: P): NameOf<P> {
  const name = toName(path, "path", true);
  return like(name, rules.cutTail(unitsOf(name))[0]) as NameOf<P>;
}

/**
 * Replaces a leading `~` by `USERPROFILE` from `env`, or else by `HOMEDRIVE` and `HOMEPATH`. `~user` becomes a folder
 * beside that one, if that one is named after `USERNAME`. Otherwise the path stays as it is. The case of the keys of
 * `env` is ignored.
 *
 * Requires no permission. Available everywhere.
 *
 * @throws {TypeError} If the answer depends on `env` and there is none.
 * @example
 * ```ts
 * import { expanduser } from "@plinth/os/path/windows";
 * console.log(expanduser("~\\a", { env: { USERPROFILE: "C:\\Users\\me" } })); // C:\Users\me\a
 * ```
 */
export function expanduser<P extends PathLike>(path: P, options?: EnvOptions | null): NameOf<P> {
  return rules.expandUser(toName(path, "path", true), variablesOf(options, true)) as NameOf<P>;
}

/**
 * Replaces `%name%`, `$name` and `${name}` by values from `env`, ignoring the case of names. `%%` and `$$` stand for
 * one such sign, and nothing is replaced between single quotes. A reference to an unset variable stays as it is, and
 * values are not expanded in turn.
 *
 * Requires no permission. Available everywhere.
 *
 * @throws {TypeError} If the answer depends on `env` and there is none.
 * @example
 * ```ts
 * import { expandvars } from "@plinth/os/path/windows";
 * console.log(expandvars("%top%\\%UNSET%", { env: { TOP: "C:" } })); // C:\%UNSET%
 * ```
 */
export function expandvars<P extends PathLike>(path: P, options?: EnvOptions | null): NameOf<P> {
  return rules.expandVars(toName(path, "path", true), variablesOf(options, true)) as NameOf<P>;
}

/**
 * Whether the path has a drive letter and a root, or starts with two separators. Neither `\a` nor `C:a` is absolute.
 *
 * Requires no permission. Available everywhere.
 *
 * @example
 * ```ts
 * import { isabs } from "@plinth/os/path/windows";
 * console.log(isabs("C:\\srv")); // true
 * ```
 */
export function isabs(path: PathLike): boolean {
  return rules.isAbsolute(unitsOf(toName(path, "path", true)));
}

/**
 * Whether Windows reserves a component of the path: one that ends in a dot or a space, holds a control character or one
 * of `"*:<>?|`, or names a device such as `NUL` or `com1.txt`. The rules vary between releases of Windows; these err on
 * the side of `true`.
 *
 * Requires no permission. Available everywhere.
 *
 * @example
 * ```ts
 * import { isreserved } from "@plinth/os/path/windows";
 * console.log(isreserved("logs\\aux.txt")); // true
 * ```
 */
export function isreserved(path: PathLike): boolean {
  const name = toName(path, "path", true);
  const rest = like(name, rules.cutRoot(unitsOf(name))[2]);
  return textOf(rest).split(/[\\/]/).some(rules.isReservedComponent);
}

/**
 * Joins paths with backslashes. One with a root discards all before it but the drive, and one on another drive discards
 * that too, unlike in `node:path` and `@std/path`. The result is not normalised, and `C:` with `a` is the relative
 * `C:a`.
 *
 * Requires no permission. Available everywhere.
 *
 * @example
 * ```ts
 * import { join } from "@plinth/os/path/windows";
 * console.log(join("C:\\srv", "a")); // C:\srv\a
 * console.log(join("C:\\srv", "\\a")); // C:\a
 * ```
 */
export function join<P extends PathLike>(path: P, ...paths: SameKind<P>[]): NameOf<P>;
/** Joins the paths of a spread array, which must not be empty. */
export function join(...paths: TextPath[]): string;
/** Joins the bytes paths of a spread array, which must not be empty. */
export function join(...paths: BytesPath[]): Uint8Array;
export function join(...paths: unknown[]): Name {
  const first = toName(paths[0], "path", true);
  paths[0] = unitsOf(first);
  for (let i = 1; i < paths.length; i++) paths[i] = unitsBeside(first, paths[i], "paths", true);
  return like(first, rules.joinAll(paths as string[], rules.narrowFold(first)));
}

/**
 * Gives the path in lower case and with backslashes, for comparing it with another.
 *
 * Requires no permission. Available everywhere.
 *
 * @example
 * ```ts
 * import { normcase } from "@plinth/os/path/windows";
 * console.log(normcase("C:/Srv/A")); // c:\srv\a
 * ```
 */
export function normcase<P extends PathLike>(path: P): NameOf<P> {
  const name = toName(path, "path", true);
  return textLike(name, rules.foldText(rules.backslashed(textOf(name))), "path") as NameOf<P>;
}

/**
 * Drops repeated and closing separators, `.`, and each `..` with the component before it, which changes the meaning of
 * a path through a symbolic link. Slashes become backslashes. An empty path becomes `.`.
 *
 * Requires no permission. Available everywhere.
 *
 * @example
 * ```ts
 * import { normpath } from "@plinth/os/path/windows";
 * console.log(normpath("C:/srv//a/../b/")); // C:\srv\b
 * ```
 */
export function normpath<P extends PathLike>(path: P): NameOf<P> {
  const name = toName(path, "path", true);
  return like(name, rules.normalize(unitsOf(name))) as NameOf<P>;
}

/**
 * Gives the way to `path` from the directory `start`, which is `.` by default. The arguments are in the opposite order
 * to those of `relative` in `node:path`. `cwd` is not needed if both are absolute, or if both are relative and climb
 * equally far with `..`. Case is ignored.
 *
 * Requires no permission. Available everywhere.
 *
 * @throws {TypeError} If the answer depends on `cwd` and there is none.
 * @throws {RangeError} If `path` is empty, if `start` is on another drive, or if `cwd` is needed and is relative.
 * @example
 * ```ts
 * import { relpath } from "@plinth/os/path/windows";
 * console.log(relpath("C:\\srv\\a", "c:\\SRV\\b")); // ..\a
 * ```
 */
export function relpath<P extends PathLike>(
  path: P,
  start?: SameKind<P> | null,
  options?: CwdOptions | null,
): NameOf<P> {
  const name = toName(path, "path", true);
  const from = start === undefined || start === null ? "." : unitsBeside(name, start, "start", true);
  const checked = checkCwdOptions(options);
  if (name.length === 0) throw new RangeError("path must not be empty");
  return like(name, rules.relate(unitsOf(name), from, () => rules.baseOf(checked, name), name)) as NameOf<P>;
}

/**
 * Cuts a path before its last component, which is empty if the path ends in a separator. The head loses its closing
 * separators, unless it is a root.
 *
 * Requires no permission. Available everywhere.
 *
 * @example
 * ```ts
 * import { split } from "@plinth/os/path/windows";
 * console.log(split("C:\\srv\\a.txt")); // [ "C:\\srv", "a.txt" ]
 * ```
 */
export function split<P extends PathLike>(path: P): [head: NameOf<P>, tail: NameOf<P>] {
  return cut(toName(path, "path", true), rules.cutTail) as [NameOf<P>, NameOf<P>];
}

/**
 * Cuts a path after its drive: a letter, a share or a device. The two halves add up to the path.
 *
 * Requires no permission. Available everywhere.
 *
 * @example
 * ```ts
 * import { splitdrive } from "@plinth/os/path/windows";
 * console.log(splitdrive("//host/share/a")); // [ "//host/share", "/a" ]
 * ```
 */
export function splitdrive<P extends PathLike>(path: P): [drive: NameOf<P>, tail: NameOf<P>] {
  return cut(toName(path, "path", true), rules.cutDrive) as [NameOf<P>, NameOf<P>];
}

/**
 * Cuts a path before the last dot of its last component. Leading dots do not count, so `.profile` has no extension. The
 * two halves add up to the path.
 *
 * Requires no permission. Available everywhere.
 *
 * @example
 * ```ts
 * import { splitext } from "@plinth/os/path/windows";
 * console.log(splitext("a.tar.gz")); // [ "a.tar", ".gz" ]
 * ```
 */
export function splitext<P extends PathLike>(path: P): [root: NameOf<P>, ext: NameOf<P>] {
  return cut(toName(path, "path", true), (units) => cutExtension(units, true)) as [NameOf<P>, NameOf<P>];
}

/**
 * Cuts a path into its drive, its root, which is one separator or none, and the rest. The three add up to the path.
 *
 * Requires no permission. Available everywhere.
 *
 * @example
 * ```ts
 * import { splitroot } from "@plinth/os/path/windows";
 * console.log(splitroot("C:/srv/a")); // [ "C:", "/", "srv/a" ]
 * ```
 */
export function splitroot<P extends PathLike>(path: P): [drive: NameOf<P>, root: NameOf<P>, tail: NameOf<P>] {
  return cut(toName(path, "path", true), rules.cutRoot) as [NameOf<P>, NameOf<P>, NameOf<P>];
}
