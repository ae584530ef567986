/** Replays the answers of CPython that `tools/record/pure_paths.py` has recorded. */

import { assert, assertEquals } from "@std/assert";

type Row = [name: string, args: unknown[], options: object, answer: unknown];

async function readRows(file: string): Promise<Row[]> {
  const folder = Deno.env.get("PURE_ANSWERS");
  const zipped = await Deno.open(folder ? `${folder}/${file}` : new URL(`answers/${file}`, import.meta.url));
  return await new Response(zipped.readable.pipeThrough(new DecompressionStream("gzip"))).json();
}

function revive(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(revive);
  const bytes = (value as { bytes?: string } | null)?.bytes;
  return bytes === undefined ? value : Uint8Array.from(bytes, (unit) => unit.charCodeAt(0));
}

function record(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(record);
  return value instanceof Uint8Array ? { bytes: String.fromCharCode(...value) } : value;
}

/** Asserts that the functions of `module` give each answer in `file`, and returns the names that were called. */
export async function replay(file: string, module: object): Promise<string[]> {
  const rows = await readRows(file);
  assert(rows.length >= 2000);
  const wrong = [];
  for (const [name, args, options, answer] of rows) {
    const call = Reflect.get(module, name);
    let ours;
    try {
      ours = record(call(...args.map(revive), ...Object.keys(options).length > 0 ? [options] : []));
    } catch (error) {
      ours = { error: (error as Error).name };
    }
    if (JSON.stringify(ours) !== JSON.stringify(answer)) {
      wrong.push(JSON.stringify({ name, args, options, answer, ours }));
    }
  }
  assertEquals(wrong.slice(0, 20), [], `${wrong.length} of ${rows.length} answers differ`);
  return [...new Set(rows.map(([name]) => name))].sort();
}
