/**
 * Finds the descriptor that a function forgets to close.
 *
 *     deno run --allow-ffi --allow-read examples/find_leak.ts FILE...
 */
import * as os from "@plinth/os";

function isScript(path: string): boolean {
  const fd = os.open(path, os.O_RDONLY);
  if (os.fsdecode(os.read(fd, 2)) !== "#!") return false; // the leak
  os.close(fd);
  return true;
}

const before = new Set(os.listFds().map(({ fd }) => fd));
console.log(`scripts: ${Deno.args.filter(isScript).length}`);
for (const { fd, kind, target, owner } of os.listFds()) {
  if (owner === "script" && !before.has(fd)) console.log(`leaked ${fd}: ${kind} ${target}`);
}
