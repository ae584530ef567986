/** Checks what is published, that no import runs upward, and that only `ffi/` knows the platform. */
import { publishedFiles, report } from "./support.ts";

const FLOORS = ["names.ts", "errors/", "ffi/", "fd/", "path/", "process/", "mod.ts"];
const floorOf = (file: string): number => FLOORS.findIndex((start) => file.startsWith(start));

const files = await publishedFiles(), sources = files.filter((file) => file.endsWith(".ts"));
const others = files.filter((file) => floorOf(file) < 0 || !file.endsWith(".ts")).join(" ");
report(
  "deno publish ships the source, README and licence alone",
  others === "LICENSE README.md deno.json" ? [] : [others],
);

const upward: string[] = [], knowing: string[] = [];
for (const file of sources) {
  const code = Deno.readTextFileSync(file).replace(/\/\*[^]*?\*\/|^\s*\/\/.*/gm, "");
  for (const [, specifier] of code.matchAll(/\bfrom "(.+?)";/g)) {
    const imported = specifier.startsWith(".") ? new URL(specifier, `file:///${file}`).pathname.slice(1) : specifier;
    const allowed = file.startsWith("path/pure/")
      ? imported === "names.ts" || imported.startsWith("path/pure/")
      : sources.includes(imported) && floorOf(imported) <= floorOf(file);
    if (!allowed) upward.push(`${file} imports ${imported}`);
  }
  // The pure floors cannot ask ffi/, and choose their errno numbering and path flavour by the host's name.
  const mayName = ["names.ts", "errors/errno.ts", "path/pure/posix.ts"].includes(file);
  const pattern = mayName ? /Deno\.(?:dlopen|Unsafe)/ : /Deno\.(?:build|dlopen|Unsafe)|import {[^}]*\bhost\b/;
  const mayPickFlavour = ["names.ts", "path/flavour.ts", "path/lexical.ts"].includes(file);
  const knows = pattern.test(code) || (!mayPickFlavour && /\bwindowsHost\b/.test(code));
  if (!file.startsWith("ffi/") && knows) knowing.push(file);
}
report("no import runs upward or leaves the package", upward);
report("no platform test or native memory stands outside ffi/", knowing);
