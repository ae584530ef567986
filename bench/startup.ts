/** Times what importing the library adds to the start of a script, with Deno's caches warm. */
import { toFileUrl } from "@std/path";
import { checkout, median, printTable } from "./support.ts";

const ROUNDS = 61;
const url = (path: string): string => toFileUrl(checkout(path)).href;

/** Runs each script in turn with an empty one, and prints the median difference. */
export function benchStartup(root: string): void {
  const scripts: [name: string, source: string, target: string][] = [
    ["empty script", "", ""],
    ["`mod.ts` and one `stat`", `import * as os from "${url("mod.ts")}"; os.stat("/");`, "20 ms"],
    ["`./files` and one `stat`", `import { stat } from "${url("path/files/mod.ts")}"; stat("/");`, ""],
    ["`./path/posix` and one `join`", `import { join } from "${url("path/pure/posix.ts")}"; join("a", "b");`, "3 ms"],
  ];
  const times = scripts.map((
    [, source],
    index,
  ) => (Deno.writeTextFileSync(`${root}/${index}.ts`, source), [] as number[]));
  for (let round = -2; round < ROUNDS; round++) {
    scripts.forEach((_, index) => {
      const args = ["run", "--no-config", "--allow-ffi", "--allow-read", `${root}/${index}.ts`];
      const start = performance.now();
      if (!new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).outputSync().success) Deno.exit(1);
      if (round >= 0) times[index].push(performance.now() - start);
    });
  }
  const added = (index: number): number => median(times[index].map((time, round) => time - times[0][round]));
  printTable([
    ["start-up", "time", "target"],
    ...scripts.map(([name, , target], index) => [
      name,
      index === 0 ? `${median(times[0]).toFixed(1)} ms` : `+${added(index).toFixed(1)} ms`,
      target,
    ]),
  ]);
}
