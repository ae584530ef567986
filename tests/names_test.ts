import { assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { checkOptions, fsdecode, fsencode, fspath, toName, windowsHost } from "../names.ts";
import { replay } from "./path/pure/answers.ts";

Deno.test(
  "the codec gives CPython's answers (not on Windows, whose names differ)",
  { ignore: windowsHost },
  async () => {
    assertEquals(await replay("codec.json.gz", { fsdecode, fsencode }), ["fsdecode", "fsencode"]);
  },
);

Deno.test("any bytes survive decoding and encoding", () => {
  const octets = fc.array(fc.constantFrom(0x61, 0x80, 0x9f, 0xa0, 0xb2, 0xbb, 0xbf, 0xc3, 0xed, 0xef, 0xf0, 0xff));
  const survives = (given: number[]) => assertEquals([...fsencode(fsdecode(Uint8Array.from(given)))], given);
  fc.assert(fc.property(octets, survives), { seed: 313, numRuns: 2000 });
});

Deno.test("a file: URL is decoded without loss, in either flavour", () => {
  assertEquals(toName(new URL("file:///a%20b/caf%E9/%C3%A9/100%"), "path", false), "/a b/caf\udce9/é/100%");
  assertEquals(toName(new URL("file:///C:/a/b"), "path", true), "C:\\a\\b");
  assertEquals(toName(new URL("file://host/share/a"), "path", true), "\\\\host\\share\\a");
});

Deno.test("a URL that names no local file is refused", () => {
  for (const url of ["data:,a", "file://host/a", "file:///a%2Fb"]) {
    assertThrows(() => toName(new URL(url), "src", false), TypeError, "src must be a file: URL");
  }
  assertThrows(() => toName(new URL("file:///C:/a%5Cb"), "src", true), TypeError, "encoded separator");
});

Deno.test("fspath takes path-like values and nothing else", () => {
  assertEquals(fspath({ fspath: () => "a" }), "a");
  for (const bad of [1, null, undefined, {}, ["a"], new Uint16Array(1), { fspath: () => 1 }]) {
    assertThrows(() => fspath(bad as never), TypeError, "path");
  }
});

Deno.test("an unknown option is refused with the nearest key, or with all of them", () => {
  const keys = ["dirFd", "followSymlinks"];
  assertThrows(() => checkOptions({ dir_fd: 3 }, keys), TypeError, 'did you mean "dirFd"?');
  assertThrows(() => checkOptions({ followlinks: true }, keys), TypeError, 'did you mean "followSymlinks"?');
  assertThrows(() => checkOptions({ zzz: 1 }, keys), TypeError, "the keys are dirFd, followSymlinks");
  assertThrows(() => checkOptions(true, keys), TypeError, "options must be an object");
});
