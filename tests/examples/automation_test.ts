import { assertEquals } from "@std/assert";
import { fromFileUrl, join } from "@std/path";
import { denoCommand, runToEnd, test } from "../support.ts";

function example(name: string, flags: string[], ...args: string[]): string[] {
  const file = fromFileUrl(new URL(`../../examples/${name}.ts`, import.meta.url));
  return denoCommand(["run", "--quiet", "--no-prompt", "--allow-ffi", ...flags, file, ...args]);
}

test("pass_file hands a file to a process that may not open it", { only: "posix" }, async (dir) => {
  const socket = join(dir, "s"), file = join(dir, "secret");
  Deno.writeTextFileSync(file, "swordfish");
  const [program, ...args] = example("pass_file", ["-RWN"], "give", socket, file);
  await using giver = new Deno.Command(program, { args, stdout: "piped" }).spawn();
  for await (const _listening of giver.stdout) break;
  const flags = [`--allow-read=${socket}`, `--allow-write=${socket}`, `--allow-net=unix:${socket}`];
  const { stdout, stderr } = await runToEnd(example("pass_file", flags, "take", socket));
  assertEquals([stdout, stderr], ["secret begins: swordfish\n", ""]);
  assertEquals((await giver.status).code, 0);
});

test("locked_counter loses no update when two writers race", async (dir) => {
  const file = join(dir, "counter"), argv = example("locked_counter", ["-RW"], file, "150");
  const results = await Promise.all([runToEnd(argv), runToEnd(argv)]);
  assertEquals(results.map(({ stderr }) => stderr), ["", ""]);
  assertEquals(Deno.readTextFileSync(file), "300\n");
});

test("capture_stdout catches console.log, a system call and a child", { only: "linux" }, async () => {
  const { stdout, stderr } = await runToEnd(example("capture_stdout", ["-W", "--allow-run"]));
  assertEquals(stderr, "");
  assertEquals(stdout, "captured: from console.log\ncaptured: from a system call\ncaptured: from a child\n");
});

test("find_leak names the one file that was left open", async (dir) => {
  const script = join(dir, "script"), notes = join(dir, "notes");
  Deno.writeTextFileSync(script, "#!/bin/sh");
  Deno.writeTextFileSync(notes, "text");
  const { stdout, stderr } = await runToEnd(example("find_leak", ["-R"], script, notes));
  assertEquals([stdout.replace(/leaked \d+/, "leaked N"), stderr], [`scripts: 1\nleaked N: file ${notes}\n`, ""]);
});
