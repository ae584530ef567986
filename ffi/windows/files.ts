/** Making, changing, moving and removing files on Windows. */

import { constant } from "../abi.ts";
import type { Backend } from "../backend.ts";
import { fn } from "../bind.ts";
import { Failure, failure } from "../result.ts";
import type { Done } from "../result.ts";
import { Struct } from "../struct.ts";
import type { Target } from "../target.ts";
import { onHandle } from "./descriptors.ts";
import { consume, lacking, openHandle, widePath } from "./paths.ts";
import { attributesOf, EPOCH_TICKS, inquire, tagOf } from "./stat.ts";
import { bindDll, bindKernel32, checked, wide } from "./system.ts";
import type { Handle } from "./system.ts";

const kernel32 = bindKernel32({
  CreateDirectoryW: fn("i32", "buffer", "buffer"),
  RemoveDirectoryW: fn("i32", "buffer"),
  DeleteFileW: fn("i32", "buffer"),
  MoveFileExW: fn("i32", "buffer", "buffer", "u32"),
  SetFileInformationByHandle: fn("i32", "isize", "u32", "buffer", "u32"),
  SetFileAttributesW: fn("i32", "buffer", "u32"),
  SetFileTime: fn("i32", "isize", "buffer", "buffer", "buffer"),
  GetSystemTimeAsFileTime: fn("void", "buffer"),
  LocalFree: fn("isize", "isize"),
});

const advapi32 = bindDll("advapi32", {
  ConvertStringSecurityDescriptorToSecurityDescriptorW: fn("i32", "buffer", "u32", "buffer", "buffer"),
});

const WRITE_ATTRIBUTES = constant("FILE_WRITE_ATTRIBUTES");

/** Full access for the owner, the administrators and the system, passed on to all below; none is inherited. */
const OWNER_ONLY = "D:P(A;OICI;FA;;;OW)(A;OICI;FA;;;BA)(A;OICI;FA;;;SY)";

/** Runs `action` on the handle of a descriptor, or on one that is opened for it. */
function onFile(
  syscall: string,
  target: Target,
  access: number,
  follow: boolean,
  action: (file: Handle) => Done,
): Done {
  if (target.fd !== undefined) return onHandle(target.fd, syscall, action);
  return consume(lacking(syscall, target) ?? openHandle(syscall, target.name, access, follow), action);
}

function change(syscall: string, handle: Handle, kind: string, info: Struct): Done {
  return checked(syscall, kernel32.SetFileInformationByHandle(handle, constant(kind), info.bytes, info.size));
}

function makePrivateDirectory(name: string): Done {
  const descriptor = new BigInt64Array(1), convert = advapi32.ConvertStringSecurityDescriptorToSecurityDescriptorW;
  const failed = checked("mkdir", convert(wide(OWNER_ONLY), constant("SDDL_REVISION_1"), descriptor, null));
  if (failed !== undefined) return failed;
  const security = new Struct("SECURITY_ATTRIBUTES");
  security.set("nLength", security.size).set("lpSecurityDescriptor", descriptor[0]);
  const made = checked("mkdir", kernel32.CreateDirectoryW(widePath(name), security.bytes));
  kernel32.LocalFree(descriptor[0]);
  return made;
}

/** A time as a `FILETIME`, rounded down, if it can be one. To Windows, 0 and below mean "leave it as it is". */
function fileTime(ns: bigint | undefined): BigInt64Array | undefined {
  const time = new BigInt64Array(1);
  if (ns === undefined) {
    kernel32.GetSystemTimeAsFileTime(time);
    return time;
  }
  const ticks = time[0] = (ns + EPOCH_TICKS * 100n) / 100n;
  return ticks > 0n && ticks === time[0] ? time : undefined;
}

/** Attributes that are read-only unless `mode` lets the owner write. Never 0, which would mean "no change". */
function withMode(attributes: number, mode: number): number {
  const readonly = constant("FILE_ATTRIBUTE_READONLY"), normal = constant("FILE_ATTRIBUTE_NORMAL");
  return attributes & ~(readonly | normal) | (mode & constant("S_IWRITE") ? 0 : readonly) || normal;
}

function isDirectoryLink(name: string): boolean {
  const tag = (attributesOf(name) ?? 0) & constant("FILE_ATTRIBUTE_DIRECTORY") ? tagOf(name) : 0;
  return tag === constant("IO_REPARSE_TAG_SYMLINK") || tag === constant("IO_REPARSE_TAG_MOUNT_POINT");
}

/** The calls of Windows that change files. */
export const windowsFiles = {
  mkdir: (target, mode) =>
    lacking("mkdir", target) ??
      (mode === 0o700
        ? makePrivateDirectory(target.name)
        : checked("mkdir", kernel32.CreateDirectoryW(widePath(target.name), null))),

  rmdir: (target) => lacking("rmdir", target) ?? checked("rmdir", kernel32.RemoveDirectoryW(widePath(target.name))),

  unlink(target) {
    const lacked = lacking("unlink", target);
    if (lacked !== undefined) return lacked;
    const failed = checked("unlink", kernel32.DeleteFileW(widePath(target.name)));
    if (failed === undefined || !isDirectoryLink(target.name)) return failed;
    return checked("unlink", kernel32.RemoveDirectoryW(widePath(target.name)));
  },

  rename(from, to, replace) {
    const flags = replace ? constant("MOVEFILE_REPLACE_EXISTING") : 0;
    return lacking("rename", from) ?? lacking("rename", to) ??
      checked("rename", kernel32.MoveFileExW(widePath(from.name, true), widePath(to.name), flags));
  },

  chmod(target, mode, follow) {
    const own = lacking("chmod", target) === undefined ? attributesOf(target.name) : undefined;
    // By name there is no need to open the file, but a link is not followed.
    if (own !== undefined && !(follow && own & constant("FILE_ATTRIBUTE_REPARSE_POINT"))) {
      return checked("chmod", kernel32.SetFileAttributesW(widePath(target.name), withMode(own, mode)));
    }
    return onFile("chmod", target, constant("FILE_READ_ATTRIBUTES") | WRITE_ATTRIBUTES, follow, (handle) => {
      const basic = inquire("chmod", handle, "FileBasicInfo", "FILE_BASIC_INFO");
      if (basic instanceof Failure) return basic;
      // The times are 0, and so stay as they are.
      const info = new Struct("FILE_BASIC_INFO").set("FileAttributes", withMode(basic.get("FileAttributes"), mode));
      return change("chmod", handle, "FileBasicInfo", info);
    });
  },

  utime(target, times, follow) {
    const lacked = lacking("utime", target, follow);
    if (lacked !== undefined) return lacked;
    const accessed = fileTime(times?.[0]), written = times === undefined ? accessed : fileTime(times[1]);
    if (accessed === undefined || written === undefined) return failure("EINVAL", "utime");
    const set = (handle: Handle): Done => checked("utime", kernel32.SetFileTime(handle, null, accessed, written));
    return onFile("utime", target, WRITE_ATTRIBUTES, true, set);
  },

  truncate: (target, length) =>
    onFile("truncate", target, constant("GENERIC_WRITE"), true, (handle) => {
      if (length < 0n) return failure("EINVAL", "truncate");
      return change(
        "truncate",
        handle,
        "FileEndOfFileInfo",
        new Struct("FILE_END_OF_FILE_INFO").set("EndOfFile", length),
      );
    }),
} satisfies Partial<Backend>;
