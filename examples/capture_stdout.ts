/**
 * Captures all that goes to standard output, whoever writes it.
 *
 *     deno run --allow-ffi --allow-write --allow-run examples/capture_stdout.ts
 */
import * as os from "@plinth/os";

function capture(action: () => void): string {
  const file = os.tmpfile();
  try {
    {
      using _ = os.redirect(1, file);
      action();
    }
    os.lseek(file, 0, os.SEEK_SET);
    return new TextDecoder().decode(os.read(file, os.fstat(file).size));
  } finally {
    os.close(file);
  }
}

const output = capture(() => {
  console.log("from console.log");
  os.write(1, os.fsencode("from a system call\n"));
  new Deno.Command("echo", { args: ["from a child"], stdout: "inherit" }).outputSync();
});
for (const line of output.trim().split("\n")) console.log(`captured: ${line}`);
