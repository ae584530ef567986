import * as os from "@plinth/os";
import { assertEquals, assertNotEquals } from "@std/assert";
import { fromFileUrl, join } from "@std/path";
import { denoCommand, NO_LOADER, runToEnd, test } from "../support.ts";

function example(name: string, flags: string[], ...args: string[]): string[] {
  const file = fromFileUrl(new URL(`../../examples/${name}.ts`, import.meta.url));
  return denoCommand([
    "run",
    "--quiet",
    "--no-prompt",
    ...flags.includes("-A") ? [] : ["--allow-ffi"],
    ...flags,
    file,
    ...args,
  ]);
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

test("descriptor_three reads a child's progress apart from its output", { only: "posix" }, async () => {
  const { stdout, stderr } = await runToEnd(example("descriptor_three", ["--allow-run=sh"]), { env: NO_LOADER });
  assertEquals([stdout, stderr], ["working\nprogress: 50%\nprogress: 100%\nexit code: 0\n", ""]);
});

test("drive_prompt types a password that is not echoed, at a terminal of its size", { only: "posix" }, async () => {
  const { stdout, stderr } = await runToEnd(example("drive_prompt", ["--allow-run=sh"]), { env: NO_LOADER });
  assertEquals([stdout, stderr], ["Password: got 6 letters at 30 100\n", ""]);
});

test(
  "in_namespace runs a command in another network namespace",
  { only: "linux", needs: ["root", "unshare"] },
  async () => {
    await using holder = os.spawn(["unshare", "--net", "sh", "-c", "echo; read line"], {
      stdin: "piped",
      stdout: "piped",
    });
    await holder.stdout.getReader().read();
    const namespace = `/proc/${holder.pid}/ns/net`;
    const { stdout, stderr } = await runToEnd(
      example("in_namespace", ["-A"], namespace, "readlink", "/proc/self/ns/net"),
    );
    assertEquals([stdout, stderr], [`${Deno.readLinkSync(namespace)}\n`, ""]);
    assertNotEquals(stdout.trim(), Deno.readLinkSync("/proc/self/ns/net"));
  },
);

test("daemon outlives its starter in a session of its own, and runs only once", {
  only: "posix",
  skip: { qemu: "the kernel cannot start an arm64 Deno by itself" },
}, async (dir) => {
  const start = () => runToEnd(example("daemon", ["-A"], dir));
  const first = await start(), pid = Number(first.stdout);
  assertEquals([first.code, first.stderr, Deno.readTextFileSync(join(dir, "daemon.pid"))], [0, "", `${pid}\n`]);
  try {
    assertEquals([os.getsid(pid), (await start()).code], [pid, 1]);
  } finally {
    os.kill(pid, "SIGTERM");
  }
  using _ended = await os.lockFile(join(dir, "daemon.pid"), { signal: AbortSignal.timeout(60_000) });
  assertEquals(Deno.readTextFileSync(join(dir, "daemon.log")).match(/^(?:started|stopped)$/gm), ["started", "stopped"]);
});
