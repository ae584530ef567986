import { assertEquals } from "@std/assert";
import * as posix from "../../../path/pure/posix.ts";
import * as windows from "../../../path/pure/windows.ts";
import { replay } from "./answers.ts";

for (const [flavour, module] of Object.entries({ posix, windows })) {
  Deno.test(`every ${flavour} function gives CPython's recorded results and errors`, async () => {
    const functions = Object.entries(module).filter(([, value]) => typeof value === "function").map(([name]) => name);
    assertEquals(await replay(`${flavour}.json.gz`, module), functions);
  });
}
