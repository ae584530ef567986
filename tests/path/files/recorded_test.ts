// Replays the sequences that tools/record/file_operations.py ran in CPython 3.13. PLINTH_RECORDING names another file.
import * as os from "@plinth/os";
import { assert, assertEquals } from "@std/assert";
import { test } from "../../support.ts";

type Options = Record<string, unknown>;
type Name = string | Uint8Array;

const byName = (a: Name, b: Name) => os.fsdecode(a) < os.fsdecode(b) ? -1 : 1;

function plain(value: unknown, root: string): unknown {
  if (value instanceof Uint8Array) return { bytes: plain(os.fsdecode(value), root) };
  if (typeof value === "string") return value.replace(root, "ROOT");
  if (Array.isArray(value)) return value.map((item) => plain(item, root));
  if (value instanceof os.OSError) {
    const names = [value.filename, value.filename2].map((name) => typeof name === "number" ? "fd" : plain(name, root));
    return { error: [value.name, value.code, ...names] };
  }
  if (typeof value !== "object") return value ?? null;
  const { mode, size, nlink, mtime } = value as os.StatResult, folder = os.S_ISDIR(mode);
  return [mode, folder ? 0 : size, folder ? 0 : nlink, mtime < 1e6 ? mtime : null];
}

function ask(question: () => boolean) {
  try {
    return question();
  } catch (error) {
    return (error as os.OSError).code;
  }
}

function run(name: string, args: unknown[], options: Options): unknown {
  if (name === "scandir") {
    return [...os.scandir(args[0] as Name)].sort((a, b) => byName(a.name, b.name))
      .map((e) => [e.name, e.path, ask(() => e.isDir()), ask(() => e.isFile()), ask(() => e.isSymlink())]);
  }
  if (name === "walk" || name === "fwalk") {
    const errors: unknown[] = [], given = { ...options, onerror: (error: unknown) => errors.push(error) };
    const items = [...name === "walk" ? os.walk(args[0] as Name, given) : os.fwalk(args[0] as Name, given)];
    return [
      items.sort((a, b) => byName(a[0], b[0])).map((
        [top, dirs, files],
      ) => [top, dirs.sort(byName), files.sort(byName)]),
      errors,
    ];
  }
  const result = Reflect.get(name.startsWith("path.") ? os.path : os, name.replace("path.", ""))(...args, options);
  return name === "open" ? os.close(result) : name === "listdir" ? result.sort(byName) : result;
}

function answer(name: string, args: unknown[], options: Options, root: string): unknown {
  const opened: number[] = [];
  const real = (value: unknown) => {
    const { fd, bytes } = Object(value);
    if (fd !== undefined) return opened[opened.push(os.open(fd, os.O_NONBLOCK)) - 1];
    return bytes === undefined ? value : os.fsencode(bytes);
  };
  try {
    const given = args.map(real);
    return plain(
      run(name, given, Object.fromEntries(Object.entries(options).map(([key, value]) => [key, real(value)]))),
      root,
    );
  } catch (error) {
    if (!(error instanceof os.OSError)) throw error;
    return plain(error, root);
  } finally {
    opened.forEach((fd) => os.close(fd));
  }
}

const codeOf = (answer: unknown): unknown => Object(answer).error?.[1] ?? answer;

test("random sequences of file operations give CPython's results, errors and filenames", { only: "linux" }, (dir) => {
  const recording = Deno.env.get("PLINTH_RECORDING") ?? new URL("./recorded.jsonl", import.meta.url);
  const sequences = Deno.readTextFileSync(recording).trim().split("\n").map((line) => JSON.parse(line));
  const differences: string[] = [], mask = os.umask(0o22);
  assert(sequences.length >= 80);
  try {
    for (const [index, steps] of sequences.entries()) {
      const root = `${dir}/${index}`;
      Deno.mkdirSync(`${root}/one/two/work`, { recursive: true });
      Deno.chdir(`${root}/one/two/work`);
      for (const [name, args, options, expected] of steps) {
        const actual = answer(name, args, options, root);
        // A strict realpath stops at the file itself, as in later releases, where 3.13.0 went on or named the next part.
        if (name === "path.realpath" && codeOf(actual) === "ENOTDIR" && codeOf(expected) === "ENOTDIR") continue;
        if (JSON.stringify(actual) === JSON.stringify(expected)) continue;
        differences.push(JSON.stringify({ index, name, args, options, expected, actual }));
        break;
      }
    }
  } finally {
    os.umask(mask);
  }
  assertEquals(differences.slice(0, 20), [], `${differences.length} sequences differ`);
});
