/** Where things are on Windows: the current and the temporary folder, drives, volumes and their mount points. */

import { constant } from "../abi.ts";
import type { Backend } from "../backend.ts";
import { fn } from "../bind.ts";
import { Failure } from "../result.ts";
import type { Result } from "../result.ts";
import { Struct } from "../struct.ts";
import { control, driveOf } from "./links.ts";
import { consume, fullPath, lacking, openHandle, widePath, withoutPrefix } from "./paths.ts";
import { askText, bindKernel32, checked, INVALID_HANDLE, isError, lastFailure } from "./system.ts";
import { LONGEST_TEXT, wide, wideText, wideTextIn } from "./system.ts";

const kernel32 = bindKernel32({
  GetCurrentDirectoryW: fn("u32", "u32", "buffer"),
  SetCurrentDirectoryW: fn("i32", "buffer"),
  GetEnvironmentVariableW: fn("u32", "buffer", "buffer", "u32"),
  SetEnvironmentVariableW: fn("i32", "buffer", "buffer"),
  GetTempPathW: fn("u32", "u32", "buffer"),
  GetDriveTypeW: fn("u32", "buffer"),
  GetLogicalDriveStringsW: fn("u32", "u32", "buffer"),
  GetVolumePathNameW: fn("i32", "buffer", "buffer", "u32"),
  GetVolumePathNamesForVolumeNameW: fn("i32", "buffer", "buffer", "u32", "buffer"),
  FindFirstVolumeW: fn("isize", "buffer", "u32"),
  FindNextVolumeW: fn("i32", "isize", "buffer", "u32"),
  FindVolumeClose: fn("i32", "isize"),
});

function getcwd(): Result<string> {
  return askText("getcwd", (room, size) => kernel32.GetCurrentDirectoryW(size, room));
}

/** The folder at which the volume that holds `name` is mounted, with a backslash at its end. */
function mountPointOf(name: string): string | undefined {
  const room = new Uint16Array(LONGEST_TEXT);
  return kernel32.GetVolumePathNameW(widePath(name), room, room.length) === 0 ? undefined : wideTextIn(room);
}

function splitList(list: Result<string>): Result<string[]> {
  return list instanceof Failure ? list : list.split("\0").filter((item) => item !== "");
}

/** The look-ups of Windows. */
export const windowsPlaces = {
  getcwd,
  fullPath,
  homeOf: () => undefined,

  chdir(target) {
    const failed = lacking("chdir", target) ?? checked("chdir", kernel32.SetCurrentDirectoryW(wide(target.name)));
    if (failed !== undefined) return failed;
    // Each drive's own current directory, which "D:name" starts from, is kept in a hidden variable.
    const cwd = getcwd();
    if (typeof cwd === "string" && cwd[1] === ":") kernel32.SetEnvironmentVariableW(wide(`=${cwd[0]}:`), wide(cwd));
    return undefined;
  },

  getenv(key) {
    if (key === "" || key.includes("=")) return undefined;
    const name = wide(key),
      value = askText("getenv", (room, size) => kernel32.GetEnvironmentVariableW(name, room, size));
    return value instanceof Failure ? undefined : value;
  },

  tempDirectory() {
    const folder = askText("GetTempPathW", (room, size) => kernel32.GetTempPathW(size, room));
    return folder instanceof Failure ? "." : folder.replace(/(?<!:)\\$/, "");
  },

  isMount({ name }) {
    const full = fullPath(name || ".");
    if (full instanceof Failure) return false;
    const plain = (path: string): string => withoutPrefix(path).replace(/\\+$/, "").toUpperCase();
    if (full.replace(/\\+$/, "") === driveOf(full)) return true;
    const mountPoint = mountPointOf(full);
    return mountPoint !== undefined && plain(mountPoint) === plain(full);
  },

  isDevDrive({ name }) {
    const root = mountPointOf(name || ".");
    if (root === undefined || kernel32.GetDriveTypeW(wide(root)) !== constant("DRIVE_FIXED")) return false;
    const flag = constant("PERSISTENT_VOLUME_STATE_DEV_VOLUME");
    const state = new Struct("FILE_FS_PERSISTENT_VOLUME_INFORMATION").set("FlagMask", flag).set("Version", 1);
    const answered = consume(
      openHandle("isdevdrive", root, constant("FILE_READ_ATTRIBUTES"), true),
      (volume) => control("isdevdrive", volume, "FSCTL_QUERY_PERSISTENT_VOLUME_STATE", state.bytes, state.bytes),
    );
    return !(answered instanceof Failure) && (state.get("VolumeFlags") & flag) !== 0;
  },

  listdrives: () => splitList(askText("listdrives", (room, size) => kernel32.GetLogicalDriveStringsW(size, room))),

  listvolumes() {
    const room = new Uint16Array(constant("MAX_PATH")), search = kernel32.FindFirstVolumeW(room, room.length);
    if (search === INVALID_HANDLE) return lastFailure("listvolumes");
    const volumes: string[] = [];
    let end: Failure | undefined;
    while (end === undefined) {
      volumes.push(wideTextIn(room));
      end = checked("listvolumes", kernel32.FindNextVolumeW(search, room, room.length));
    }
    kernel32.FindVolumeClose(search);
    return isError(end, "NO_MORE_FILES") ? volumes : end;
  },

  listmounts({ name }) {
    for (const needed = Uint32Array.of(constant("MAX_PATH"));;) {
      const room = new Uint16Array(needed[0]);
      const listed = kernel32.GetVolumePathNamesForVolumeNameW(wide(name), room, room.length, needed);
      const failed = checked("listmounts", listed);
      if (failed === undefined) return splitList(wideText(room, 0, Math.min(needed[0], room.length)));
      if (!isError(failed, "MORE_DATA") || needed[0] <= room.length) return failed;
    }
  },
} satisfies Partial<Backend>;
