/** Descriptors on Windows. They are those of the C runtime, `ucrtbase.dll`, and each owns a handle. */

import { errno } from "../../errors/errno.ts";
import { constant } from "../abi.ts";
import type { Backend } from "../backend.ts";
import { fn } from "../bind.ts";
import { byteLength } from "../memory.ts";
import { Failure, failure } from "../result.ts";
import type { Done, Result } from "../result.ts";
import { Struct } from "../struct.ts";
import { finalPathOf, lacking, widePath, withoutPrefix } from "./paths.ts";
import {
  bindCrt,
  bindKernel32,
  checked,
  closeHandle,
  crtChecked,
  crtFailure,
  handleOf,
  isError,
  lastError,
} from "./system.ts";
import type { Handle } from "./system.ts";

const crt = bindCrt({
  _wopen: { ...fn("i32", "buffer", "i32", "i32"), fixed: 2 },
  _open_osfhandle: fn("i32", "isize", "i32"),
  _close: fn("i32", "i32"),
  _dup: fn("i32", "i32"),
  _dup2: fn("i32", "i32", "i32"),
  _read: fn("i32", "i32", "buffer", "u32"),
  _write: fn("i32", "i32", "buffer", "u32"),
  _lseeki64: fn("i64", "i32", "i64", "i32"),
  _commit: fn("i32", "i32"),
});

const kernel32 = bindKernel32({
  CreatePipe: fn("i32", "buffer", "buffer", "buffer", "u32"),
  WriteFile: fn("i32", "isize", "buffer", "u32", "buffer", "buffer"),
  GetFileType: fn("u32", "isize"),
  GetHandleInformation: fn("i32", "isize", "buffer"),
  SetHandleInformation: fn("i32", "isize", "u32", "u32"),
  GetNamedPipeHandleStateW: fn("i32", "isize", "buffer", "buffer", "buffer", "buffer", "buffer", "u32"),
  SetNamedPipeHandleState: fn("i32", "isize", "buffer", "buffer", "buffer"),
  SetStdHandle: fn("i32", "u32", "isize"),
  GetConsoleMode: fn("i32", "isize", "buffer"),
  GetConsoleCP: fn("u32"),
  GetConsoleOutputCP: fn("u32"),
  GetConsoleScreenBufferInfo: fn("i32", "isize", "buffer"),
});

/** The size of the C runtime's table. */
const MOST_DESCRIPTORS = 8192;
const MOST_BYTES = 0x7fffffff;

/** As on Linux. Windows' own default, 4096, would stall a script that fills a pipe before it reads. */
const PIPE_BYTES = 65536;

const O_NOINHERIT = constant("O_NOINHERIT"), O_BINARY = constant("O_BINARY"), O_TEXT = constant("O_TEXT");
const INHERIT = constant("HANDLE_FLAG_INHERIT"), PIPE_NOWAIT = constant("PIPE_NOWAIT");
const ERROR_NO_DATA = constant("ERROR_NO_DATA");
const STANDARD = ["STD_INPUT_HANDLE", "STD_OUTPUT_HANDLE", "STD_ERROR_HANDLE"];

/** Room for a call to put one `DWORD` in. */
const word = new Uint32Array(1);

/** Gives what `action` makes of the handle behind a descriptor. */
export function onHandle<T>(fd: number, syscall: string, action: (handle: Handle) => Result<T>): Result<T> {
  const handle = handleOf(fd, syscall);
  return handle instanceof Failure ? handle : action(handle);
}

/** The `FILE_TYPE_…` of a handle. */
export function typeOfHandle(handle: Handle): number {
  return kernel32.GetFileType(handle);
}

function getHandleInheritable(handle: Handle): Result<boolean> {
  return checked("GetHandleInformation", kernel32.GetHandleInformation(handle, word)) ??
    (word[0] & INHERIT) !== 0;
}

function setHandleInheritable(handle: Handle, inheritable: boolean): Done {
  return checked("SetHandleInformation", kernel32.SetHandleInformation(handle, INHERIT, inheritable ? INHERIT : 0));
}

function getInheritable(fd: number): Result<boolean> {
  return onHandle(fd, "GetHandleInformation", getHandleInheritable);
}

function setInheritable(fd: number, inheritable: boolean): Done {
  return onHandle(fd, "SetHandleInformation", (handle) => setHandleInheritable(handle, inheritable));
}

/** Those of the three standard descriptors that no longer have the handle that the process started with. */
const replaced = new Set<number>();

/**
 * Deno keeps the numbers of the first standard handles and copies them for each new Worker, so they must outlive their
 * descriptors. Says whether `fd` has such a handle.
 */
function spareFirstHandle(fd: number): boolean {
  if (fd >= STANDARD.length || replaced.has(fd)) return false;
  const flag = constant("HANDLE_FLAG_PROTECT_FROM_CLOSE");
  return onHandle(fd, "close", (handle) => kernel32.SetHandleInformation(handle, flag, flag) !== 0) === true;
}

/** Tells Windows of a change to a standard descriptor. The C runtime does that only in a program that it started. */
function announce(fd: Result<number>): Result<number> {
  if (fd instanceof Failure || fd < 0 || fd >= STANDARD.length) return fd;
  const handle = handleOf(fd, "SetStdHandle");
  kernel32.SetStdHandle(constant(STANDARD[fd]), handle instanceof Failure ? 0n : handle);
  replaced.add(fd);
  return fd;
}

/** Makes a binary descriptor that owns `handle`. If that fails, the handle is closed. */
export function descriptorFor(handle: Handle, flags: number, syscall: string): Result<number> {
  const fd = crtChecked(syscall, crt._open_osfhandle(handle, flags | O_NOINHERIT));
  if (fd instanceof Failure) closeHandle(handle);
  return announce(fd);
}

function close(fd: number): Done {
  const spared = spareFirstHandle(fd), closed = crtChecked("close", crt._close(fd));
  announce(fd);
  return spared ? undefined : closed;
}

function pipeState(handle: Handle): Result<number> {
  const known = kernel32.GetNamedPipeHandleStateW(handle, word, null, null, null, null, 0);
  return checked("GetNamedPipeHandleStateW", known) ?? word[0];
}

function getBlocking(fd: number): Result<boolean> {
  const state = onHandle(fd, "GetNamedPipeHandleStateW", pipeState);
  return state instanceof Failure ? state : (state & PIPE_NOWAIT) === 0;
}

/** The C runtime has no errno for ERROR_NO_DATA, which means an empty pipe to a reader and a broken one to a writer. */
function transferFailure(syscall: string, meaning: "EAGAIN" | "EPIPE"): Failure {
  const noData = lastError() === ERROR_NO_DATA, failed = crtFailure(syscall);
  return noData && failed.errno !== errno.EBADF ? failure(meaning, syscall) : failed;
}

/** A pipe that may not block takes all of a write or none, so offer it less until something fits. */
function writeWhatFits(handle: Handle, data: Uint8Array, length: number): Result<number> {
  for (let size = length; size > 0; size >>= 1) {
    const failed = checked("write", kernel32.WriteFile(handle, data, size, word, null));
    if (failed !== undefined) return isError(failed, "ACCESS_DENIED") ? failure("EBADF", "write") : failed;
    if (word[0] > 0) return word[0];
  }
  return failure("EAGAIN", "write");
}

function write(fd: number, data: Uint8Array): Result<number> {
  const length = Math.min(byteLength(data), MOST_BYTES), written = crt._write(fd, data, length);
  if (written !== -1) return written;
  const failed = transferFailure("write", "EPIPE");
  return getBlocking(fd) === false ? onHandle(fd, "write", (pipe) => writeWhatFits(pipe, data, length)) : failed;
}

function fsync(fd: number): Done {
  return crtChecked("fsync", crt._commit(fd));
}

/** The descriptor calls of Windows. */
export const windowsDescriptors = {
  close,
  write,
  fsync,
  getBlocking,
  getInheritable,
  setInheritable,
  getHandleInheritable,
  setHandleInheritable,

  originOf(fd) {
    const inheritable = getInheritable(fd);
    if (inheritable instanceof Failure) return "closed";
    return inheritable || fd < STANDARD.length ? "inherited" : "runtime";
  },

  listDescriptors: () =>
    Array.from({ length: MOST_DESCRIPTORS }, (_, fd) => fd).filter((fd) => typeof handleOf(fd, "fstat") === "bigint"),

  pathOf: (fd) =>
    onHandle(fd, "realpath", (handle) => {
      const path = typeOfHandle(handle) === constant("FILE_TYPE_DISK") ? finalPathOf(handle) : undefined;
      return typeof path === "string" ? withoutPrefix(path) : path;
    }),

  open(target, flags, mode) {
    const all = flags | O_NOINHERIT | (flags & O_TEXT ? 0 : O_BINARY);
    const bits = mode & (constant("S_IREAD") | constant("S_IWRITE"));
    return lacking("open", target) ?? announce(crtChecked("open", crt._wopen(widePath(target.name), all, bits)));
  },

  // Only the C runtime can copy its own flags, such as O_APPEND, and its copies start out inheritable.
  dup(fd) {
    const copy = crtChecked("dup", crt._dup(fd));
    if (copy instanceof Failure) return copy;
    const hidden = setInheritable(copy, false);
    if (!(hidden instanceof Failure)) return announce(copy);
    crt._close(copy);
    return hidden;
  },

  dup2(fd, fd2, inheritable) {
    if (handleOf(fd, "dup2") instanceof Failure || fd2 < 0 || fd2 >= MOST_DESCRIPTORS) return failure("EBADF", "dup2");
    if (fd !== fd2) {
      spareFirstHandle(fd2);
      if (crt._dup2(fd, fd2) === -1) return crtFailure("dup2");
      announce(fd2);
    }
    return inheritable && fd === fd2 ? undefined : setInheritable(fd2, inheritable);
  },

  pipe() {
    const readEnd = new BigInt64Array(1), writeEnd = new BigInt64Array(1);
    const made = checked("pipe", kernel32.CreatePipe(readEnd, writeEnd, null, PIPE_BYTES));
    if (made instanceof Failure) return made;
    const reader = descriptorFor(readEnd[0], constant("O_RDONLY"), "pipe");
    if (reader instanceof Failure) {
      closeHandle(writeEnd[0]);
      return reader;
    }
    const writer = descriptorFor(writeEnd[0], constant("O_WRONLY"), "pipe");
    if (!(writer instanceof Failure)) return [reader, writer];
    close(reader);
    return writer;
  },

  setBlocking: (fd, blocking) =>
    onHandle(fd, "SetNamedPipeHandleState", (handle) => {
      const state = pipeState(handle);
      if (state instanceof Failure) return state;
      word[0] = blocking ? state & ~PIPE_NOWAIT : state | PIPE_NOWAIT;
      return checked("SetNamedPipeHandleState", kernel32.SetNamedPipeHandleState(handle, word, null, null));
    }),

  read(fd, buffer, length) {
    const count = crt._read(fd, buffer, Math.min(length, MOST_BYTES));
    return count !== -1 ? count : transferFailure("read", "EAGAIN");
  },

  lseek: (fd, offset, whence) =>
    onHandle(fd, "lseek", (handle) => {
      // Windows would report success, and a position that means nothing.
      if (typeOfHandle(handle) === constant("FILE_TYPE_PIPE")) return failure("ESPIPE", "lseek");
      const position = crt._lseeki64(fd, offset, whence);
      return position === -1n ? crtFailure("lseek") : position;
    }),

  // The C runtime's `_isatty` says yes to every character device, NUL among them.
  isatty: (fd) => onHandle(fd, "isatty", (handle) => kernel32.GetConsoleMode(handle, word) !== 0) === true,

  terminalEncoding(fd) {
    const page = fd === 0 ? kernel32.GetConsoleCP() : fd < STANDARD.length ? kernel32.GetConsoleOutputCP() : 0;
    return page === 0 ? undefined : `cp${page}`;
  },

  getTerminalSize: (fd) =>
    onHandle(fd, "GetConsoleScreenBufferInfo", (handle) => {
      const info = new Struct("CONSOLE_SCREEN_BUFFER_INFO");
      const known = checked("GetConsoleScreenBufferInfo", kernel32.GetConsoleScreenBufferInfo(handle, info.bytes));
      const span = (from: string, to: string): number => info.get(`srWindow.${to}`) - info.get(`srWindow.${from}`) + 1;
      return known instanceof Failure ? known : { columns: span("Left", "Right"), lines: span("Top", "Bottom") };
    }),
} satisfies Partial<Backend>;
