/** Reading directories on Linux, a buffer of entries at a time. */

import { errno } from "../../errors/errno.ts";
import { decodeName } from "../../names.ts";
import { constant } from "../abi.ts";
import type { Backend } from "../backend.ts";
import type { DirectoryReader, Listing } from "../backend/files.ts";
import { fn } from "../bind.ts";
import { close, open, posixDescriptors } from "../posix/descriptors.ts";
import { bindLibc, call } from "../posix/libc.ts";
import { fileType } from "../posix/stat.ts";
import { failedWith, Failure, failure } from "../result.ts";
import type { Result } from "../result.ts";
import { Struct } from "../struct.ts";
import { plainTarget } from "../target.ts";
import type { Target } from "../target.ts";

const libc = bindLibc({
  getdents64: fn("i32", "i32", "buffer", "usize"),
  getdtablesize: fn("i32"),
});

const BATCH_BYTES = 32768;
const DOT = 0x2e;

/** A `d_type` is the file's `S_IFMT` bits, moved down by this many. */
const TYPE_SHIFT = 12;

const records = new Struct("dirent", new Uint8Array(BATCH_BYTES));
const recordLength = records.reader("d_reclen"), type = records.reader("d_type"), inode = records.bigReader("d_ino");
const OPEN_FLAGS = constant("O_RDONLY") | constant("O_DIRECTORY") | constant("O_NONBLOCK");
const O_NOFOLLOW = constant("O_NOFOLLOW");

/** Parses `length` bytes of records, moving the names together at the front so that one call decodes them all. */
function parse(length: number, withInodes: boolean): Listing {
  const { bytes } = records, nameOffset = records.offset("d_name");
  const types: number[] = [], inodes: bigint[] = [];
  let packed = 0;
  for (let next = 0; next < length;) {
    const record = next;
    let at = record + nameOffset;
    next += recordLength(record);
    if (bytes[at] === DOT && (bytes[at + 1] === 0 || (bytes[at + 1] === DOT && bytes[at + 2] === 0))) continue;
    types.push(type(record) << TYPE_SHIFT);
    if (withInodes) inodes.push(inode(record));
    while ((bytes[packed++] = bytes[at++]) !== 0);
  }
  return { names: packed === 0 ? [] : decodeName(bytes.subarray(0, packed - 1)).split("\0"), types, inodes };
}

class Reader implements DirectoryReader {
  constructor(private readonly fd: number, private readonly shared: boolean) {}

  read(withInodes: boolean): Result<Listing | undefined> {
    const length = call("getdents64", () => libc.getdents64(this.fd, records.bytes, BigInt(BATCH_BYTES)));
    // A directory that was removed while open has simply no more entries.
    if (length === 0 || failedWith(length, errno.ENOENT)) return undefined;
    return length instanceof Failure ? length : parse(length, withInodes);
  }

  close(): void {
    if (this.shared) posixDescriptors.lseek(this.fd, 0n, constant("SEEK_SET"));
    close(this.fd);
  }
}

function openDirectory(target: Target, follow: boolean): Result<DirectoryReader> {
  if (target.fd === undefined) {
    const fd = open(target, follow ? OPEN_FLAGS : OPEN_FLAGS | O_NOFOLLOW, 0);
    return fd instanceof Failure ? fd : new Reader(fd, false);
  }
  const kind = fileType(target, true);
  if (kind !== constant("S_IFDIR")) return kind instanceof Failure ? kind : failure("ENOTDIR", "fdopendir");
  const fd = posixDescriptors.dup(target.fd);
  return fd instanceof Failure ? fd : new Reader(fd, true);
}

/** Linux's way to read a directory, and to list the open descriptors. */
export const linuxDirectories = {
  openDirectory,

  listDescriptors() {
    const reader = openDirectory(plainTarget("/proc/thread-self/fd"), true);
    // Without /proc, or without a free descriptor to read it with, any number below the limit may be open.
    if (reader instanceof Failure) return Array.from({ length: libc.getdtablesize() }, (_, fd) => fd);
    const fds: number[] = [];
    for (let batch; (batch = reader.read(false)) !== undefined && !(batch instanceof Failure);) {
      fds.push(...batch.names.map(Number));
    }
    reader.close();
    return fds.sort((a, b) => a - b);
  },
} satisfies Partial<Backend>;
