/** Type-checks and runs the examples of the doc comments and the README, in a temporary folder that is then removed. */
import { inFolder, report, run } from "./support.ts";

await inFolder(async (dir) => {
  const sources = ["README.md", "mod.ts", "names.ts", "errors", "fd", "path", "process"];
  const printed = await run(["deno", "test", "--doc", "--allow-all", ...sources], { env: { TMPDIR: dir } });
  report(`examples: ${/\d+ passed \| 0 failed/.exec(printed)?.[0]}`, []);
});
