import * as os from "@plinth/os";
import { assert, assertEquals, assertThrows } from "@std/assert";
import { test } from "../support.ts";
import { bytes, closing } from "./support.ts";

test("a memfd has its name and content in /proc", { only: "linux" }, () => {
  using fds = closing(os.memfdCreate("näme"));
  os.write(fds[0], bytes("content"));
  const path = `/proc/self/fd/${fds[0]}`;
  assertEquals([Deno.readLinkSync(path), Deno.readTextFileSync(path)], ["/memfd:näme (deleted)", "content"]);
});

test("an eventfd counts, to its full 64 bits", { only: "linux" }, () => {
  using fds = closing(os.eventfd(2, { flags: os.EFD_NONBLOCK }), os.eventfd(2, { flags: os.EFD_SEMAPHORE }));
  const [counter, semaphore] = fds;
  os.eventfdWrite(counter, 3);
  assertEquals([os.eventfdRead(counter), os.eventfdRead(semaphore), os.eventfdRead(semaphore)], [5, 1, 1]);
  assertThrows(() => os.eventfdRead(counter), os.BlockingIOError);
  os.eventfdWrite(counter, 2n ** 64n - 2n);
  assertEquals(os.eventfdRead(counter), 2n ** 64n - 2n);
});

test("a timerfd is set, read back and fires", { only: "linux" }, () => {
  using fds = closing(os.timerfdCreate(os.CLOCK_MONOTONIC));
  const [timer] = fds;
  assertEquals(os.timerfdSettime(timer, { initial: 1000, interval: 1.25 }), [0, 0]);
  assert(Deno.readTextFileSync(`/proc/self/fdinfo/${timer}`).includes("it_interval: (1, 250000000)"));
  const [left, interval] = os.timerfdGettime(timer);
  assert(left > 0 && left <= 1000 && interval === 1.25);
  assertEquals(os.timerfdSettimeNs(timer, { initial: 1n })[1], 1_250_000_000n);
  assertEquals([new BigUint64Array(os.read(timer, 8).buffer)[0], os.timerfdGettimeNs(timer)], [1n, [0n, 0n]]);
});
