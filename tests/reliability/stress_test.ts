import { assert, assertEquals } from "@std/assert";
import { fromFileUrl } from "@std/path";
import { denoCommand, rig, runToEnd, test } from "../support.ts";

const calls = rig === "native" ? 1_000_000 : 20_000;

test("in the main thread and four Workers at once every errno is right, and nothing grows", async (dir) => {
  const child = fromFileUrl(new URL("./stress_worker.ts", import.meta.url));
  const argv = denoCommand(["run", "--allow-all", "--v8-flags=--expose-gc", child, dir, String(calls)]);
  const { stdout, stderr } = await runToEnd(argv);
  assertEquals(stderr, "");
  const [first, second] = JSON.parse(stdout);
  assertEquals(second.threads.map(({ wrong }: { wrong: string[] }) => wrong), [[], [], [], [], []]);
  assertEquals(second.descriptors, first.descriptors);
  // At the full count, a leak of 8 bytes a call would break the first bound, and one of 64 native bytes the second.
  for (const { growth } of second.threads) assert(growth < 1_000_000, `A heap grew by ${growth} bytes`);
  assert(second.rss - first.rss < 64_000_000, `The process grew by ${second.rss - first.rss} bytes`);
});
