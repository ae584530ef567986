/**
 * Hands a pipe to a child as descriptor 3, a channel of its own beside its output.
 *
 *     deno run --allow-ffi --allow-run=sh examples/descriptor_three.ts
 */
import * as os from "@plinth/os";

const [reader, writer] = os.pipe();
await using child = os.spawn(["sh", "-c", "echo working; echo 50% >&3; echo 100% >&3"], { fds: { 3: writer } });
os.close(writer); // The pipe ends only when every copy of this end is closed.

using progress = os.fdopen(reader);
for await (const line of progress) console.log(`progress: ${line.trim()}`);
console.log(`exit code: ${(await child.status).code}`);
