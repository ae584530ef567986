// Rewrites a file until it is killed. Each version is one byte, repeated 1024 times its value.
import { writeAtomic } from "../../../path/files/atomic.ts";

for (let round = 0;; round++) {
  const value = round % 200 + 56;
  writeAtomic(Deno.args[0], new Uint8Array(value * 1024).fill(value));
  if (round === 0) console.log("writing");
}
