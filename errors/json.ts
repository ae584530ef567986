/**
 * The stored form of an error. Values that were written once must open in every later release: add optional keys
 * freely, but never change what a key of version 1 means.
 *
 * @module
 */

import { isBytes, kindOf } from "../names.ts";
import { checkInteger, codeOf, type ErrnoName, numberOf, platform } from "./errno.ts";

/**
 * A stored file name: text, a descriptor, bytes, a URL, or the UTF-16 code units of text that holds a lone surrogate,
 * which many JSON readers would replace.
 */
export type FilenameJSON = string | number | { bytes: number[] } | { url: string } | { utf16: number[] };

/** An `OSError` as plain data. A key whose value the error lacks is left out. */
export interface OSErrorJSON {
  /** The version of this format. */
  version: 1;
  /** The error's class, or the nearest of the library's that it extends. */
  class: string;
  /** The error's `name`, where that is not `class`. */
  name?: string;
  /** The error's `message`. */
  message: string;
  /** Whose numbering `errno` is in: `"linux"`, `"darwin"` or `"windows"`. */
  platform: string;
  /** The error number on `platform`. */
  errno?: number;
  /** The name of the error number, which means the same everywhere. */
  code?: string;
  /** The words for the error. */
  strerror?: string;
  /** The Windows error code. */
  winerror?: number;
  /** The call that failed. */
  syscall?: string;
  /** The first file; an object with `fspath()` is stored as the name that it gave. */
  filename?: FilenameJSON;
  /** The second file. */
  filename2?: FilenameJSON;
}

/** What an error says beside its class and message, with files of the type `File`. */
export interface Fields<File> {
  errno?: number;
  code?: ErrnoName;
  strerror?: string;
  winerror?: number;
  syscall?: string;
  filename?: File;
  filename2?: File;
}

/** A file name that needs no call to be read. */
export type PlainName = string | Uint8Array | URL | number;

/** All that is stored of an error. */
export interface Contents extends Fields<PlainName> {
  class: string;
  name?: string;
  message: string;
}

/** Writes the current version of the format. */
export function store(contents: Contents): OSErrorJSON {
  const { filename, filename2 } = contents;
  const json = { version: 1, ...contents, filename: storeName(filename), filename2: storeName(filename2), platform };
  return Object.fromEntries(Object.entries(json).filter(([, value]) => value !== undefined)) as unknown as OSErrorJSON;
}

function storeName(name: PlainName | undefined): FilenameJSON | undefined {
  if (isBytes(name)) return { bytes: Array.from(name) };
  if (name instanceof URL) return { url: name.href };
  if (typeof name !== "string" || name.isWellFormed()) return name;
  return { utf16: name.split("").map((unit) => unit.charCodeAt(0)) };
}

/** Checks a stored error and reads it, with `errno` in the host's numbering. */
export function load(value: unknown): Contents {
  if (kindOf(value) !== "an object") throw new TypeError(`json must be an object, not ${kindOf(value)}`);
  const json = value as Record<keyof OSErrorJSON, unknown>;
  const version = checkInteger(json.version, "json.version");
  if (version !== 1) throw new RangeError(`json.version is ${version}, and this release reads only version 1`);
  const stored = optional(json.errno, "json.errno", checkInteger);
  const own = checkString(json.platform, "json.platform") === platform ? stored : undefined;
  const code = optional(json.code, "json.code", checkString) ?? (own === undefined ? undefined : codeOf(own));
  return {
    class: checkString(json.class, "json.class"),
    name: optional(json.name, "json.name", checkString),
    message: checkString(json.message, "json.message"),
    errno: own ?? (code === undefined ? undefined : numberOf(code)),
    code: code as ErrnoName | undefined,
    strerror: optional(json.strerror, "json.strerror", checkString),
    winerror: optional(json.winerror, "json.winerror", checkWinerror),
    syscall: optional(json.syscall, "json.syscall", checkString),
    filename: optional(json.filename, "json.filename", loadName),
    filename2: optional(json.filename2, "json.filename2", loadName),
  };
}

function loadName(value: unknown, argument: string): PlainName {
  if (typeof value === "string") return value;
  if (typeof value === "number") return checkInteger(value, argument);
  const { bytes, utf16, url } = value as Record<string, unknown>;
  if (bytes !== undefined) return Uint8Array.from(checkUnits(bytes, `${argument}.bytes`, 0xff));
  if (utf16 !== undefined) {
    return checkUnits(utf16, `${argument}.utf16`, 0xffff).map((unit) => String.fromCharCode(unit)).join("");
  }
  if (url === undefined) throw new TypeError(`${argument} must be a string, a number, { bytes }, { utf16 } or { url }`);
  if (typeof url !== "string" || !URL.canParse(url)) throw new TypeError(`${argument}.url must be the text of a URL`);
  return new URL(url);
}

function checkUnits(value: unknown, argument: string, max: number): number[] {
  if (!Array.isArray(value)) throw new TypeError(`${argument} must be an array, not ${kindOf(value)}`);
  return Array.from(value, (unit) => {
    if (Number.isInteger(unit) && unit >= 0 && unit <= max) return unit;
    throw new RangeError(`${argument} must hold only integers from 0 to ${max}`);
  });
}

/** Checks a value unless it is absent, which `null` is too. */
export function optional<T>(
  value: unknown,
  argument: string,
  check: (value: unknown, argument: string) => T,
): T | undefined {
  return value === undefined || value === null ? undefined : check(value, argument);
}

/** Checks that the argument called `argument` is a string. */
export function checkString(value: unknown, argument: string): string {
  if (typeof value === "string") return value;
  throw new TypeError(`${argument} must be a string, not ${kindOf(value)}`);
}

/** Checks a Windows error code, which may be written signed or unsigned. */
export function checkWinerror(value: unknown, argument: string): number {
  return checkInteger(value, argument, 0xffffffff);
}
