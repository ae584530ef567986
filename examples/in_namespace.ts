/**
 * Runs a command in a network namespace, as `ip netns exec` does. It needs root, and Linux.
 *
 *     deno run --allow-all examples/in_namespace.ts /run/netns/NAME COMMAND [ARGUMENT…]
 */
import * as os from "@plinth/os";

const [namespace, ...command] = Deno.args;
if (command.length === 0) {
  console.error("usage: in_namespace.ts NAMESPACE COMMAND [ARGUMENT…]");
  Deno.exit(2);
}

// A namespace belongs to a thread. This one moves, and a child starts where the thread that starts it is.
const fd = os.open(namespace, os.O_RDONLY);
os.setns(fd, { nstype: os.CLONE_NEWNET });
os.close(fd);

const { code } = await os.spawn(command).status;
Deno.exit(code ?? 1);
