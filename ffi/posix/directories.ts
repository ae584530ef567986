/** Opening a directory to read it, and listing the open descriptors. Each system has its own reader. */

import { constant } from "../abi.ts";
import type { Backend } from "../backend.ts";
import type { DirectoryReader } from "../backend/files.ts";
import { fn } from "../bind.ts";
import { Failure, failure } from "../result.ts";
import type { Result } from "../result.ts";
import { plainTarget } from "../target.ts";
import type { Target } from "../target.ts";
import { open, posixDescriptors } from "./descriptors.ts";
import { bindLibc } from "./libc.ts";
import { fileType } from "./stat.ts";

const libc = bindLibc({ getdtablesize: fn("i32") });

/** A `d_type` is the file's `S_IFMT` bits, moved down by this many. */
export const TYPE_SHIFT = 12;

const OPEN_FLAGS = constant("O_RDONLY") | constant("O_DIRECTORY") | constant("O_NONBLOCK");
const O_NOFOLLOW = constant("O_NOFOLLOW");

function descriptorFor(target: Target, follow: boolean): Result<number> {
  if (target.fd === undefined) return open(target, follow ? OPEN_FLAGS : OPEN_FLAGS | O_NOFOLLOW, 0);
  const type = fileType(target, true);
  if (type === constant("S_IFDIR")) return posixDescriptors.dup(target.fd);
  return type instanceof Failure ? type : failure("ENOTDIR", "fdopendir");
}

/**
 * The directory calls of a system that lists its descriptors in `descriptorFolder`. `readerOf` takes over a descriptor,
 * which is `shared` if it is a copy of the caller's.
 */
export function directoryCalls(
  descriptorFolder: string,
  readerOf: (fd: number, shared: boolean) => Result<DirectoryReader>,
): Pick<Backend, "openDirectory" | "listDescriptors"> {
  function openDirectory(target: Target, follow: boolean): Result<DirectoryReader> {
    const fd = descriptorFor(target, follow);
    return fd instanceof Failure ? fd : readerOf(fd, target.fd !== undefined);
  }

  function listDescriptors(): number[] {
    const reader = openDirectory(plainTarget(descriptorFolder), true);
    // Without the folder, or without a free descriptor to read it with, any number below the limit may be open.
    if (reader instanceof Failure) return Array.from({ length: libc.getdtablesize() }, (_, fd) => fd);
    const fds: number[] = [];
    for (let batch; (batch = reader.read(false)) !== undefined && !(batch instanceof Failure);) {
      fds.push(...batch.names.map(Number));
    }
    reader.close();
    return fds.sort((a, b) => a - b);
  }

  return { openDirectory, listDescriptors };
}
