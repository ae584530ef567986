import * as os from "@plinth/os";
import { assert, assertEquals, assertThrows } from "@std/assert";
import { test, witness } from "../support.ts";
import { assertFails, bytes, closing, fileWith, text } from "./support.ts";

test("what is typed at a master is read at its slave, which other programs see", { only: "posix" }, () => {
  using pty = closing(...os.openpty());
  const [master, slave] = pty, name = os.ttyname(slave);
  os.write(master, bytes("typed\r"));
  assertEquals(text(os.read(slave, 100)), "typed\n");
  os.setTerminalSize(master, { columns: 132, lines: 43 });
  assertEquals([witness("sh", "-c", `tty <${name}; stty size <${name}`), os.ptsname(master)], [
    `${name}\n43 132`,
    name,
  ]);
  witness("sh", "-c", `stty rows 7 cols 9 <${name}`);
  assertEquals(os.getTerminalSize(slave), { columns: 9, lines: 7 });
  assert(os.isatty(slave));
  assert(/^[\w-]+$/.test(os.deviceEncoding(slave) ?? ""));
});

test("a slave opens once its master has unlocked it", { only: "linux" }, () => {
  using master = closing(os.posixOpenpt(os.O_RDWR | os.O_NOCTTY));
  const openSlave = () => os.close(os.open(os.ptsname(master[0]), os.O_RDWR | os.O_NOCTTY));
  assertFails(openSlave, "EIO");
  os.grantpt(master[0]);
  os.unlockpt(master[0]);
  openSlave();
});

test(
  "the master of a controlling terminal tells its foreground group",
  { only: "linux", needs: ["setsid"] },
  async () => {
    using pty = closing(...os.openpty());
    const [master, slave] = pty;
    const child = new Deno.Command("sh", {
      args: ["-c", `exec setsid --ctty sh -c 'echo ready; read line' <>${os.ttyname(slave)} >&0`],
    }).spawn();
    os.read(master, 100);
    const group = os.tcgetpgrp(master);
    assertFails(() => os.tcsetpgrp(slave, group), "ENOTTY");
    os.write(master, bytes("\n"));
    await child.status;
    assertEquals(group, child.pid);
  },
);

test("a file is no terminal", (dir) => {
  using file = fileWith(dir, "");
  assertEquals([os.isatty(file.fd), os.deviceEncoding(file.fd)], [false, undefined]);
  assertThrows(() => os.getTerminalSize(file.fd), os.OSError);
  if (os.isAvailable("ttyname")) assertFails(() => os.ttyname(file.fd), "ENOTTY");
});
