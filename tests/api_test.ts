import * as os from "@plinth/os";
import { assert, assertEquals, assertThrows } from "@std/assert";
import { test } from "./support.ts";

/** Each name of Python 3.13's `os` and `os.path` that this library has, with the first platform that has it. */
const required = Deno.readTextFileSync(new URL("./api_names.txt", import.meta.url)).trim().split(/\r?\n/)
  .flatMap((line) => line.split(" ").slice(1).map((name) => ({ platform: line.split(" ")[0], name })));

const lookUp = (name: string): unknown =>
  name.split(".").reduce<unknown>((owner, key) => Reflect.get(Object(owner), key), os);
const exported = (name: string) => name.startsWith("path.") ? name.slice(5) in os.path : name in os;

test("every required name is exported, and is available on the first platform that has it", () => {
  assert(required.length > 400);
  assertEquals(required.filter(({ name }) => !exported(name)), []);
  assertEquals(required.filter(({ name, platform }) => platform === Deno.build.os && !os.isAvailable(name)), []);
});

test("on Linux the names of the other platforms are not available", { only: "linux" }, () => {
  assertEquals(required.filter(({ name, platform }) => platform !== "linux" && os.isAvailable(name)), []);
});

test("a function that is not available throws ENOSYS, naming itself and the platform", () => {
  const names = [...Object.keys(os), ...Object.keys(os.path).map((name) => `path.${name}`)];
  const lacking = names.filter((name) => !os.isAvailable(name) && typeof lookUp(name) === "function");
  assert(lacking.length > 0);
  for (const name of lacking) {
    const error = assertThrows(
      lookUp(name) as () => unknown,
      os.OSError,
      `${name} is not available on ${Deno.build.os}`,
    );
    assertEquals(error.code, "ENOSYS");
  }
});

test("isAvailable knows every export, and no other name", () => {
  assertEquals(
    ["fspath", "path", "ntpath", "sep", "OSError", "stat", "path.join", "isAvailable"].filter((name) =>
      !os.isAvailable(name)
    ),
    [],
  );
  assertEquals(["", "popen2", "constructor", "toString", "path.walk", "path."].filter(os.isAvailable), []);
});
