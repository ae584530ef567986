/** Compares the errno tables with the headers. */
import { numberingOf, type Platform } from "../../errors/errno.ts";
import { evaluate } from "./probe.ts";
import type { Wanted } from "./wanted/common.ts";

/** Windows' C runtime numbers its socket errors from here; for those CPython prefers Winsock's numbers. */
const FIRST_SUPPLEMENT = 100;

/** CPython has this one only as `WSAEPROCLIM` on Windows. */
const WITHOUT_SHORT_NAME = "EPROCLIM";

/** Lists each name whose number, or absence, on a platform is not what the compiler says. */
export async function errnoFaults(platform: Platform, compiler: readonly string[], wanted: Wanted): Promise<string[]> {
  const names = Object.keys({ ...numberingOf("linux"), ...numberingOf("darwin"), ...numberingOf("windows") });
  const questions = names.map((name) => ({ expression: name, ifDefined: name }));
  const inHeaders = await evaluate(compiler, wanted, questions);
  const numbering = numberingOf(platform);
  return names.flatMap((name) => {
    const plain = inHeaders.get(name);
    const isClassic = plain !== undefined && plain < FIRST_SUPPLEMENT;
    const expected = isClassic || name === WITHOUT_SHORT_NAME ? plain : inHeaders.get(`WSA${name}`) ?? plain;
    return numbering[name] === expected ? [] : [`errno ${name} is ${numbering[name]}, but ${expected} in the headers`];
  });
}
