// The caller's own code runs during a call: in getters, in fspath() and in callbacks.
import * as os from "@plinth/os";
import { assert, assertEquals, assertThrows } from "@std/assert";
import { join } from "@std/path";
import { bytes, fileWith, text } from "../fd/support.ts";
import { script, test } from "../support.ts";

/** Uses every buffer that the library reuses. */
function trample(dir: string): void {
  const other = join(dir, "trample");
  Deno.writeTextFileSync(other, "#".repeat(100));
  const fd = os.open(other, os.O_RDONLY);
  os.read(fd, 100);
  os.close(fd);
  os.rename(other, `${other}é`);
  os.stat(`${other}é`);
  os.listdir(dir);
  os.remove(`${other}é`);
}

test("an fspath() that calls the library does not disturb the other path", (dir) => {
  const [from, to] = [join(dir, "from"), join(dir, "to")];
  Deno.writeTextFileSync(from, "content");
  const busy = (path: string) => ({ fspath: () => (trample(dir), path) });
  os.rename(from, busy(to));
  os.link(busy(to), busy(from));
  assertEquals([from, to].map((path) => Deno.readTextFileSync(path)), ["content", "content"]);
});

test("an option's getter that calls the library does not disturb the path", (dir) => {
  using file = fileWith(dir, "seven!!");
  const options = {
    get followSymlinks() {
      trample(dir);
      return true;
    },
  };
  assertEquals(os.stat(file.path, options).size, 7);
});

test("results stay as they were through later calls", (dir) => {
  using file = fileWith(dir, "abc");
  const status = os.fstat(file.fd), data = os.read(file.fd, 3);
  using entries = os.scandir(dir);
  trample(dir);
  assertEquals([status.size, text(data), entries.next().value?.name], [3, "abc", "file"]);
});

test("a walk survives a body and an onerror that walk too", (dir) => {
  for (const name of ["a/1", "a/2", "b/3", "gone"]) Deno.mkdirSync(join(dir, "top", name), { recursive: true });
  const seen: string[] = [];
  for (const [path, dirs] of os.walk(join(dir, "top"), { onerror: () => seen.push(`${[...os.walk(dir)].length}`) })) {
    if (dirs.sort().includes("gone")) Deno.removeSync(join(path, "gone"));
    trample(dir);
    seen.push(os.path.basename(path));
  }
  assertEquals(seen, ["top", "a", "1", "2", "b", "3", "7"]);
});

test("a buffer that a later getter shrinks or detaches is not overrun", { only: "posix" }, (dir) => {
  using file = fileWith(dir, "x".repeat(8192));
  for (const spoil of [(buffer: ArrayBuffer) => buffer.resize(4), (buffer: ArrayBuffer) => buffer.transfer()]) {
    const memory = new ArrayBuffer(8192, { maxByteLength: 8192 });
    const buffers = Object.defineProperty([new Uint8Array(memory)], 1, {
      get: () => (spoil(memory), new Uint8Array(1)),
    });
    assertEquals(os.preadv(file.fd, buffers, 0), memory.byteLength + 1);
  }
});

test("an array that grows while it is read is taken at its first length", { only: "posix" }, (dir) => {
  using file = fileWith(dir, "");
  const buffers: Uint8Array[] = [bytes("a")];
  Object.defineProperty(buffers, 1, { get: () => (buffers.push(bytes("!")), bytes("b")) });
  assertEquals([os.writev(file.fd, buffers), Deno.readTextFileSync(file.path)], [2, "ab"]);
});

test("an error names the file that was tried, though fspath() would now say otherwise", (dir) => {
  let calls = 0;
  const path = { fspath: () => join(dir, `missing-${++calls}`) };
  const error = assertThrows(() => os.stat(path), os.FileNotFoundError, "missing-1");
  assert(error.filename === path && calls === 1);
});

test("a value that answers differently the second time does not get past the gate", async (dir) => {
  for (const name of ["open", "shut"]) {
    Deno.mkdirSync(join(dir, name));
    Deno.writeTextFileSync(join(dir, name, "file"), name);
  }
  const { stdout, stderr } = await script(
    `const twoFaced = (first, later) => { let calls = 0; return { fspath: () => calls++ ? later : first }; };
    const outcome = (call) => { try { call(); return "done"; } catch (error) { return error.name; } };
    const source = os.fsencode("open/file");
    console.log([
      () => os.truncate(twoFaced("open/file", "shut/file"), 1),
      () => os.writeAtomic(twoFaced("open/file", "shut/file"), "new"),
      () => os.makedirs(twoFaced("open/a/b", "shut/a/b")),
      () => os.rmtree(twoFaced("open/a", "shut")),
      // The second path's fspath() rewrites the first, or moves the place from which it starts.
      () => os.rename(source, { fspath: () => (source.set(os.fsencode("shut")), "open/moved") }),
      () => { os.chdir("open"); os.rename("file", { fspath: () => (os.chdir("../shut"), "../open/stolen") }); },
    ].map(outcome).join());`,
    { flags: ["--allow-ffi", "--allow-read", `--allow-write=${join(dir, "open")}`], cwd: dir },
  );
  assertEquals([stdout, stderr], ["done,done,done,done,done,NotCapable\n", ""]);
  assertEquals([os.listdir(join(dir, "shut")), Deno.readTextFileSync(join(dir, "shut", "file"))], [["file"], "shut"]);
  assertEquals([os.listdir(join(dir, "open")), Deno.readTextFileSync(join(dir, "open", "moved"))], [["moved"], "new"]);
});
