/** A checked path argument. Once it is made, none of the caller's code runs again, and nothing can change its name. */

import { encodeName } from "../names.ts";
import type { PathLike } from "../names.ts";
import { addressOf, cString } from "./memory.ts";

/** The file that a call is about: a name, perhaps relative to a directory's descriptor, or a descriptor. */
export interface Target {
  /** What the caller passed, for `OSError.filename`. */
  readonly given: PathLike | number | undefined;
  /** The name, without NUL, bytes decoded losslessly. Empty for a descriptor. */
  readonly name: string;
  /** Whether the caller passed bytes, and so gets bytes back. */
  readonly bytes: boolean;
  readonly dirFd: number | undefined;
  readonly fd: number | undefined;
}

const DOT = 0x2e, LAST_ASCII = 0x7f, LONGEST_SIMPLE = 255;

/** The name of the newest simple target, as a C string. */
const staged = new Uint8Array(LONGEST_SIMPLE + 1);
let stagedFor: Target | undefined;

/**
 * The target for a name that is short, ASCII, and free of NUL and `..`, as most are; else `undefined`. Such a name
 * needs no further check. One pass both finds that out and encodes it: beside a system call, each pass over a name
 * shows.
 */
export function simpleTarget(name: string): Target | undefined {
  const { length } = name;
  if (length > LONGEST_SIMPLE) return undefined;
  stagedFor = undefined;
  for (let at = 0, previous = 0; at < length; at++) {
    const unit = name.charCodeAt(at);
    if (unit === 0 || unit > LAST_ASCII || (unit === DOT && previous === DOT)) return undefined;
    staged[at] = previous = unit;
  }
  staged[length] = 0;
  return stagedFor = { given: name, name, bytes: false, dirFd: undefined, fd: undefined };
}

/** Whether this is the newest target that {@link simpleTarget} made. */
export function isSimple(target: Target): boolean {
  return target === stagedFor;
}

/** A target's name as a C string, for the very call that takes it. */
export function cName(target: Target): Uint8Array {
  return target === stagedFor ? staged : cString(target.name);
}

let stagedAddress: bigint | undefined;

/** The memory of the last other name that was passed by its address. Holding it here keeps it alive. */
let addressed: { readonly bytes: Uint8Array; readonly address: bigint } | undefined;

/** {@link cName} as an address, which the busiest calls take because it is cheaper to pass than a buffer. */
export function cNameAddress(target: Target): bigint {
  if (target === stagedFor) return stagedAddress ??= addressOf(staged);
  const bytes = cString(target.name);
  if (bytes !== addressed?.bytes) addressed = { bytes, address: addressOf(bytes) };
  return addressed.address;
}

/** The target for a descriptor that has been through `useFd`. */
export function descriptorTarget(fd: number): Target {
  return { given: fd, name: "", bytes: false, dirFd: undefined, fd };
}

/** The target for a name that the library derived from checked ones. */
export function plainTarget(name: string, bytes: boolean = false, dirFd?: number): Target {
  return { given: asGiven(name, bytes), name, bytes, dirFd, fd: undefined };
}

/** A name as a result: bytes if bytes were given. */
export function asGiven(name: string, bytes: boolean): string | Uint8Array {
  return bytes ? encodeName(name, "path") : name;
}
