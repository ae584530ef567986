/** The back end's calls on files. A target may be a descriptor wherever the public function takes one. */

import type { Done, Result } from "../result.ts";
import type { Target } from "../target.ts";

/** What the system knows of a file. */
export interface StatResult {
  /** File type and permission bits: see `S_ISDIR` and `S_IMODE`. */
  readonly mode: number;
  /** The inode number; the file id on Windows. */
  readonly ino: bigint;
  /** The device that holds the file. */
  readonly dev: bigint;
  /** The number of hard links. */
  readonly nlink: number;
  /** The owner; 0 on Windows. */
  readonly uid: number;
  /** The group; 0 on Windows. */
  readonly gid: number;
  /** The size in bytes. Beyond 2^53 - 1, reading it throws EOVERFLOW: `lseek(fd, 0n, SEEK_END)` gives such a size. */
  readonly size: number;
  /** The last access, in seconds since 1970. */
  readonly atime: number;
  /** The last change of content, in seconds since 1970. */
  readonly mtime: number;
  /** The last change of metadata, in seconds since 1970; on Windows, as in Python, the creation. */
  readonly ctime: number;
  /** `atime` in nanoseconds, exactly. */
  readonly atimeNs: bigint;
  /** `mtime` in nanoseconds, exactly. */
  readonly mtimeNs: bigint;
  /** `ctime` in nanoseconds, exactly. */
  readonly ctimeNs: bigint;
  /** The space in use, in blocks of 512 bytes. */
  readonly blocks: number;
  /** The best size for one read or write. */
  readonly blksize: number;
  /** The device that a device file stands for. */
  readonly rdev: bigint;
  /** The creation, in seconds since 1970. macOS and Windows. */
  readonly birthtime?: number;
  /** `birthtime` in nanoseconds, exactly. macOS and Windows. */
  readonly birthtimeNs?: bigint;
  /** The `UF_…` flags. macOS. */
  readonly flags?: number;
  /** The generation number. macOS. */
  readonly gen?: number;
  /** The `FILE_ATTRIBUTE_…` bits. Windows. */
  readonly fileAttributes?: number;
  /** The `IO_REPARSE_TAG_…` of a reparse point, else 0. Windows. */
  readonly reparseTag?: number;
}

/** What the system knows of a file system. Reading a count beyond 2^53 - 1 throws EOVERFLOW. */
export interface StatvfsResult {
  /** The best size for one read or write. */
  readonly bsize: number;
  /** The unit of the block counts, in bytes. */
  readonly frsize: number;
  /** All blocks. */
  readonly blocks: number;
  /** Free blocks. */
  readonly bfree: number;
  /** Blocks that an unprivileged user can still take. */
  readonly bavail: number;
  /** All inodes. */
  readonly files: number;
  /** Free inodes. */
  readonly ffree: number;
  /** Inodes that an unprivileged user can still take. */
  readonly favail: number;
  /** The `ST_…` mount flags. */
  readonly flag: number;
  /** The longest name, in bytes. */
  readonly namemax: number;
  /** The id of the file system. It uses all 64 bits. */
  readonly fsid: bigint;
}

/** Some entries of a directory, never `.` or `..`. */
export interface Listing {
  readonly names: string[];
  /** For each name, the `S_IFMT` bits of the entry itself, or 0 if the file system does not say. */
  readonly types: number[];
  /** For each name, its inode number, if asked for and known. */
  readonly inodes: bigint[];
}

/** An open directory. */
export interface DirectoryReader {
  /** The next entries, a bounded number, or `undefined` at the end. */
  read(withInodes: boolean): Result<Listing | undefined>;
  /** Call exactly once. A directory that was given as a descriptor is rewound, and stays open. */
  close(): void;
}

/** Calls on files. One without a comment does what the system call of that name does. */
export interface FileCalls {
  stat(target: Target, follow: boolean): Result<StatResult>;
  /** The `S_IFMT` bits alone, which are cheaper. */
  fileType(target: Target, follow: boolean): Result<number>;
  statvfs(target: Target): Result<StatvfsResult>;
  /** Gives -1 where there is no limit. */
  pathconf(target: Target, name: number): Result<number>;
  /** Fails only for an option that the platform lacks. */
  access(target: Target, mode: number, effectiveIds: boolean, follow: boolean): Result<boolean>;
  isMount(target: Target): boolean;
  isJunction(target: Target): boolean;
  isDevDrive(target: Target): boolean;

  chmod(target: Target, mode: number, follow: boolean): Done;
  chown(target: Target, uid: number, gid: number, follow: boolean): Done;
  chflags(target: Target, flags: number, follow: boolean): Done;
  /** Sets the access and modification times, in nanoseconds; without them, to now. */
  utime(target: Target, times: readonly [bigint, bigint] | undefined, follow: boolean): Done;
  truncate(target: Target, length: bigint): Done;

  getxattr(target: Target, attribute: string, follow: boolean): Result<Uint8Array<ArrayBuffer>>;
  setxattr(target: Target, attribute: string, value: Uint8Array, flags: number, follow: boolean): Done;
  removexattr(target: Target, attribute: string, follow: boolean): Done;
  listxattr(target: Target, follow: boolean): Result<string[]>;

  mkdir(target: Target, mode: number): Done;
  rmdir(target: Target): Done;
  unlink(target: Target): Done;
  /** Without `replace`, Windows refuses a destination that exists. */
  rename(from: Target, to: Target, replace: boolean): Done;
  link(from: Target, to: Target, follow: boolean): Done;
  symlink(content: string, link: Target, isDirectory: boolean): Done;
  readlink(target: Target): Result<string>;
  mkfifo(target: Target, mode: number): Done;
  mknod(target: Target, mode: number, device: bigint): Done;
  makedev(major: number, minor: number): bigint;
  /** Gives the major and the minor number. */
  splitDevice(device: bigint): [number, number];

  /** Without `follow`, a symlink fails to open. */
  openDirectory(target: Target, follow: boolean): Result<DirectoryReader>;
  chdir(target: Target): Done;
  getcwd(): Result<string>;
  sync(): void;

  /** Optional. The absolute form of a name, where that takes more than joining it to the current directory. */
  fullPath(name: string): Result<string>;
  /** Optional. All of `os.path.realpath`, where links are not resolved one component at a time. */
  realpath(target: Target, strict: boolean): Result<string>;
  listdrives(): Result<string[]>;
  listvolumes(): Result<string[]>;
  listmounts(volume: Target): Result<string[]>;

  /** The folder for temporary files, as Deno's own calls choose it. */
  tempDirectory(): string;
  getenv(key: string): string | undefined;
  /** The home folder of a user, or of the current one, from the user database. */
  homeOf(user: string | undefined): string | undefined;
  /** The group that the user database gives a user. */
  groupOf(user: number): number | undefined;
}

/** What the gate must know of a platform's paths. */
export interface PathRules {
  /** A quick test of a name without `..`: true only for an absolute path that is surely no system path. */
  isOrdinary(name: string): boolean;
  /** `name` made absolute from `base` or the current directory, and normalised as text. */
  absolute(name: string, base: string | undefined): Result<string>;
  /** A name for the same file that a later change of directory does not affect. */
  anchor(name: string): Result<string>;
  /** Whether Deno asks for all permissions before this access to an absolute, normalised path. */
  isSystemPath(path: string, access: "read" | "write"): boolean;
}
