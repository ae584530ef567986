/**
 * From Windows' error codes to errno.
 *
 * @module
 */

import { errno, type ErrnoName, numberingOf, numberOf } from "./errno.ts";

const FACILITY_WIN32 = 0x8007;
const WINSOCK_FIRST = 10000;
const WINSOCK_LAST = 11999;

/** The codes, and inclusive runs of codes, that stand for each errno. The names are winerror.h's, less `ERROR_`. */
const MEANINGS: { readonly [Name in ErrnoName]?: readonly (number | readonly [number, number])[] } = {
  // FILE_NOT_FOUND, PATH_NOT_FOUND, INVALID_DRIVE, NO_MORE_FILES, BAD_NETPATH, BAD_NET_NAME, BAD_PATHNAME,
  // FILENAME_EXCED_RANGE
  ENOENT: [2, 3, 15, 18, 53, 67, 161, 206],
  // ACCESS_DENIED, CURRENT_DIRECTORY, WRITE_PROTECT to SHARING_BUFFER_EXCEEDED, NETWORK_ACCESS_DENIED, CANNOT_MAKE,
  // FAIL_I24, DRIVE_LOCKED, SEEK_ON_DEVICE, NOT_LOCKED, LOCK_FAILED, WSAEACCES
  EACCES: [5, 16, [19, 36], 65, 82, 83, 108, 132, 158, 167, 10013],
  EEXIST: [80, 183], // FILE_EXISTS, ALREADY_EXISTS
  ENOTDIR: [267], // DIRECTORY
  ENOTEMPTY: [145], // DIR_NOT_EMPTY
  EBADF: [6, 114, 130, 10009], // INVALID_HANDLE, INVALID_TARGET_HANDLE, DIRECT_ACCESS_HANDLE, WSAEBADF
  EPIPE: [109, 232], // BROKEN_PIPE, NO_DATA
  EXDEV: [17], // NOT_SAME_DEVICE
  EMFILE: [4, 10024], // TOO_MANY_OPEN_FILES, WSAEMFILE
  ENOSPC: [112], // DISK_FULL
  ENOMEM: [7, 8, 9, 1816], // ARENA_TRASHED, NOT_ENOUGH_MEMORY, INVALID_BLOCK, NOT_ENOUGH_QUOTA
  E2BIG: [10], // BAD_ENVIRONMENT
  ENOEXEC: [11, [188, 202]], // BAD_FORMAT, INVALID_STARTING_CODESEG to INFLOOP_IN_RELOC_CHAIN
  ECHILD: [128, 129], // WAIT_NO_CHILDREN, CHILD_NOT_COMPLETE
  EAGAIN: [89, 164, 215], // NO_PROC_SLOTS, MAX_THRDS_REACHED, NESTING_NOT_ALLOWED
  EILSEQ: [1113], // NO_UNICODE_TRANSLATION
  ETIMEDOUT: [258], // WAIT_TIMEOUT
  EINTR: [10004], // WSAEINTR
  EFAULT: [10014], // WSAEFAULT
  EINVAL: [10022], // WSAEINVAL
};

let errnos: Map<number, number | undefined> | undefined;

/**
 * The host's errno for a Windows error code, or for the HRESULT that wraps one. A code with no closer meaning is
 * EINVAL, but on Windows a Winsock code is an errno as it stands.
 */
export function errnoOfWinerror(winerror: number): number {
  const code = winerror >>> 16 === FACILITY_WIN32 ? winerror & 0xffff : winerror;
  const standsForItself = code >= WINSOCK_FIRST && code <= WINSOCK_LAST && errno.WSABASEERR === WINSOCK_FIRST;
  return (errnos ??= expand()).get(code) ?? (standsForItself ? code : errno.EINVAL);
}

function expand(): Map<number, number | undefined> {
  const map = new Map<number, number | undefined>();
  for (const [name, code] of Object.entries(numberingOf("windows"))) {
    if (code >= WINSOCK_FIRST) map.set(code, numberOf(name) ?? numberOf(name.slice("WSA".length)) ?? map.get(code));
  }
  for (const [name, runs] of Object.entries(MEANINGS)) {
    for (const run of runs) {
      const [first, last] = typeof run === "number" ? [run, run] : run;
      for (let code = first; code <= last; code++) map.set(code, numberOf(name));
    }
  }
  return map;
}
