import * as os from "@plinth/os";
import { assert, assertEquals, assertRejects } from "@std/assert";
import { script, test } from "../support.ts";
import { bytes, closing, fileWith, text } from "./support.ts";

const tick = () => new Promise((resolve) => setTimeout(resolve, 5));
const codeOf = (promise: Promise<unknown>) => promise.then(() => "resolved", (error) => error.code);

test("readers wait without blocking, and are served in order", async () => {
  using pipe = closing(...os.pipe());
  const reads = [1, 2, 9].map((n) => os.readAsync(pipe[0], n));
  await tick();
  os.write(pipe[1], bytes("abcdef"));
  assertEquals((await Promise.all(reads)).map(text), ["a", "bc", "def"]);
});

test("an abort rejects with the signal's reason, and loses no byte", async () => {
  using pipe = closing(...os.pipe());
  const controller = new AbortController(), reason = new Error("enough"), { signal } = controller;
  const waits = [os.readAsync(pipe[0], 9, { signal }), os.waitReadable(pipe[0], { signal })];
  await tick();
  os.write(pipe[1], bytes("kept"));
  controller.abort(reason);
  assertEquals(await Promise.all(waits.map((wait) => wait.catch((error) => error === reason))), [true, true]);
  assert(await assertRejects(() => os.readAsync(pipe[0], 9, { signal })) === reason);
  assertEquals(text(await os.readAsync(pipe[0], 9)), "kept");
});

test("a large write to a blocking pipe lets timers run, arrives whole, and leaves the pipe blocking", async () => {
  using pipe = closing(...os.pipe());
  const data = Uint8Array.from({ length: 1_000_000 }, (_, i) => i % 251), writing = os.writeAsync(pipe[1], data);
  await tick();
  assert(os.getBlocking(pipe[1]));
  for (let at = 0; at < data.length;) {
    const chunk = await os.readAsync(pipe[0], 50_000);
    assert(chunk.every((byte, i) => byte === data[at + i]));
    at += chunk.length;
  }
  assertEquals(await writing, data.length);
});

test("an aborted write has told how much of it went, and waitWritable waits for room", { only: "posix" }, async () => {
  using pipe = closing(...os.pipe());
  let written = 0, writable = false;
  const options = { signal: AbortSignal.timeout(50), onProgress: (count: number) => written = count };
  await assertRejects(() => os.writeAsync(pipe[1], new Uint8Array(1 << 22), options), DOMException);
  const waiting = os.waitWritable(pipe[1]).then(() => writable = true);
  await tick();
  assertEquals([writable, os.read(pipe[0], 1 << 22).length], [false, written]);
  await waiting;
});

test("a failure has its true errno", async (dir) => {
  const [r, w] = os.pipe();
  using writeOnly = closing(os.open(`${dir}/file`, os.O_WRONLY | os.O_CREAT));
  const writing = codeOf(os.writeAsync(w, new Uint8Array(1 << 22)));
  await tick();
  os.close(r);
  assertEquals([await writing, await codeOf(os.readAsync(writeOnly[0], 1)), await codeOf(os.waitReadable(r))], [
    "EPIPE",
    "EBADF",
    "EBADF",
  ]);
  os.close(w);
});

test("closing or replacing a descriptor settles its waiters", async () => {
  const [closed, w] = os.pipe();
  using rest = closing(w, ...os.pipe());
  const waits = [closed, rest[1]].flatMap((fd) => [os.readAsync(fd, 1), os.waitReadable(fd)]).map(codeOf);
  await tick();
  os.close(closed);
  os.dup2(rest[2], rest[1], { inheritable: false });
  assertEquals(await Promise.all(waits), Array(4).fill("EBADF"));
});

test("a regular file is always ready", async (dir) => {
  using file = fileWith(dir, "abc");
  await Promise.all([os.waitReadable(file.fd), os.waitWritable(file.fd)]);
  assertEquals([text(await os.readAsync(file.fd, 9)), await os.writeAsync(file.fd, bytes("de"))], ["abc", 2]);
  assertEquals(Deno.readTextFileSync(file.path), "abcde");
});

test("a thousand waiters share a thread or so, and with none left the process exits", { only: "linux" }, async () => {
  const { stdout, stderr, code } = await script(
    `const threads = () => os.listdir("/proc/self/task").length, before = threads();
    const counters = Array.from({ length: 1000 }, () => os.eventfd(0)), reads = counters.map((fd) => os.readAsync(fd, 8));
    await new Promise((resolve) => setTimeout(resolve, 50));
    const added = threads() - before;
    counters.forEach((fd, i) => os.eventfdWrite(fd, i + 1));
    const values = (await Promise.all(reads)).map((data) => new BigUint64Array(data.buffer)[0]);
    await os.waitReadable(os.pipe()[0], { signal: AbortSignal.timeout(5) }).catch(() => {});
    console.log([added <= 3, values.every((value, i) => value === BigInt(i + 1))].join());`,
  );
  assertEquals([stdout, stderr, code], ["true,true\n", "", 0]);
});

test("Deno.exit does not wait for a pending read", async () => {
  assertEquals((await script(`os.readAsync(os.pipe()[0], 1); setTimeout(() => Deno.exit(4), 20);`)).code, 4);
});
