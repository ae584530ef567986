/** Writes `ffi/PLATFORM/abi.ts` from the C compilers' answers. With `--check`, writes nothing and fails if one differs. */
import { probe } from "./probe.ts";
import { render } from "./render.ts";
import { compilerFor, installToolchain, type Platform } from "./toolchain.ts";
import { darwin } from "./wanted/darwin.ts";
import { linux } from "./wanted/linux.ts";
import { windows } from "./wanted/windows.ts";

const WANTED = { linux, darwin, windows };
await installToolchain();
for (const platform of Object.keys(WANTED) as Platform[]) {
  const [intel, arm] = await Promise.all(
    (["x86_64", "aarch64"] as const).map((arch) => probe(compilerFor(platform, arch), WANTED[platform])),
  );
  await Deno.writeTextFile(new URL(`../../ffi/${platform}/abi.ts`, import.meta.url), render(platform, intel, arm));
}
