/**
 * Answers a program that insists on a terminal, as `ssh` and `sudo` do when they ask for a password.
 *
 *     deno run --allow-ffi --allow-run=sh examples/drive_prompt.ts
 */
import * as os from "@plinth/os";

const program =
  `stty -echo; printf 'Password: ' >/dev/tty; read word </dev/tty; echo "got \${#word} letters at $(stty size)"`;
await using child = os.spawn(["sh", "-c", program], { pty: { columns: 100, lines: 30 } });

const keyboard = child.pty.writable.getWriter();
let screen = "";
for await (const text of child.pty.readable.pipeThrough(new TextDecoderStream())) {
  screen += text;
  if (screen.endsWith("Password: ")) await keyboard.write("sesame\r");
}
console.log(screen.trim());
