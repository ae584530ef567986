/**
 * Adds 1 to the number in FILE, TIMES times. Run two at once: no update is lost, and no reader sees half of one.
 *
 *     deno run --allow-ffi --allow-read --allow-write examples/locked_counter.ts FILE TIMES
 */
import * as os from "@plinth/os";

const [file = "counter", times = "100"] = Deno.args;

for (let round = 0; round < Number(times); round++) {
  // The lock has a file of its own, because writeAtomic replaces the counter's.
  await using _lock = await os.lockFile(`${file}.lock`);
  const count = os.path.exists(file) ? Number(await Deno.readTextFile(file)) : 0;
  os.writeAtomic(file, `${count + 1}\n`);
}
