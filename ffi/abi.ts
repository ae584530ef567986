/** The host's C constants and struct layouts. `deno task abi` writes the tables from the lists in `tools/abi/wanted/`. */
import { darwinAbi } from "./darwin/abi.ts";
import { linuxAbi } from "./linux/abi.ts";
import { windowsAbi } from "./windows/abi.ts";

/** The type of an integer field. A pointer is `u64`. */
export type Scalar = "i8" | "u8" | "i16" | "u16" | "i32" | "u32" | "i64" | "u64";

/** Where a field lies and what it holds. A number in place of a scalar is the byte length of an array or inner struct. */
export type Field = readonly [offset: number, type: Scalar | number];

/** A C struct. Nested members are dotted, and spelled as on Linux on every POSIX platform: `st_mtim.tv_sec`. */
export interface Layout {
  /** The size of the whole struct, with its padding. */
  readonly bytes: number;
  /** The fields that the library uses, by their C names. */
  readonly fields: Readonly<Record<string, Field>>;
}

/** What a C compiler knows of one platform and architecture. */
export interface Abi {
  /** Constants by their C names, with Python's own beside them. */
  readonly constants: Readonly<Record<string, number>>;
  /** Structs by their C names, without the word `struct`. */
  readonly layouts: Readonly<Record<string, Layout>>;
  /** The names of `pathconf`, such as `PC_NAME_MAX`. Empty on Windows. */
  readonly pathconfNames: Readonly<Record<string, number>>;
  /** The names of `sysconf`, such as `SC_PAGE_SIZE`. Empty on Windows. */
  readonly sysconfNames: Readonly<Record<string, number>>;
  /** The names of `confstr`, such as `CS_PATH`. Empty on Windows. */
  readonly confstrNames: Readonly<Record<string, number>>;
}

function hostAbi(): Abi {
  const build = (globalThis as { Deno?: { build?: { os: string; arch: string } } }).Deno?.build;
  if (build?.arch === "x86_64" || build?.arch === "aarch64") {
    if (build.os === "linux") return linuxAbi(build.arch);
    if (build.os === "darwin") return darwinAbi(build.arch);
    if (build.os === "windows") return windowsAbi(build.arch);
  }
  // The bits of a file's mode are the same everywhere, and reading one needs no back end.
  const modeBits = Object.entries(linuxAbi("x86_64").constants).filter(([name]) => name.startsWith("S_"));
  return {
    constants: Object.fromEntries(modeBits),
    layouts: {},
    pathconfNames: {},
    sysconfNames: {},
    confstrNames: {},
  };
}

/** The host's tables. On an unknown platform or architecture they hold only the bits of a mode. */
export const abi: Abi = hostAbi();

/** The value of a constant that the host lacks. Its sign bit survives `|`, so that a check of flags can refuse it. */
export const ABSENT = -0x80000000;

/** Gives the host's value of a constant, or {@linkcode ABSENT} where the host lacks it. */
export function constant(name: string): number {
  const value: unknown = abi.constants[name];
  return typeof value === "number" ? value : ABSENT;
}
