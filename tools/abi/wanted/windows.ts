import { family, STAT_MODULE, type Wanted } from "./common.ts";

/** For descriptors and files. */
const FILE_CONSTANTS = `
  ${family("ERROR_", "FILE_NOT_FOUND PATH_NOT_FOUND ACCESS_DENIED INVALID_HANDLE NO_MORE_FILES SHARING_VIOLATION")}
  ${family("ERROR_", "INVALID_FUNCTION NOT_SUPPORTED INVALID_PARAMETER BROKEN_PIPE NO_DATA MORE_DATA DIRECTORY")}
  ${family("ERROR_", "INVALID_LEVEL CANT_ACCESS_FILE NOT_A_REPARSE_POINT INVALID_REPARSE_DATA FILENAME_EXCED_RANGE")}
  ${family("FILE_", "READ_ATTRIBUTES WRITE_ATTRIBUTES LIST_DIRECTORY SHARE_READ SHARE_WRITE SHARE_DELETE")}
  ${family("FILE_", "FLAG_BACKUP_SEMANTICS FLAG_OPEN_REPARSE_POINT TYPE_UNKNOWN TYPE_DISK TYPE_CHAR TYPE_PIPE")}
  FileBasicInfo FileAttributeTagInfo FileIdInfo FileFullDirectoryInfo FileEndOfFileInfo
  GENERIC_READ OPEN_EXISTING INVALID_FILE_ATTRIBUTES MAX_PATH MOVEFILE_REPLACE_EXISTING
  HANDLE_FLAG_INHERIT HANDLE_FLAG_PROTECT_FROM_CLOSE STD_INPUT_HANDLE STD_OUTPUT_HANDLE STD_ERROR_HANDLE PIPE_NOWAIT
  SYMBOLIC_LINK_FLAG_DIRECTORY SYMBOLIC_LINK_FLAG_ALLOW_UNPRIVILEGED_CREATE MAXIMUM_REPARSE_DATA_BUFFER_SIZE
  FSCTL_GET_REPARSE_POINT FSCTL_QUERY_PERSISTENT_VOLUME_STATE DRIVE_FIXED VOLUME_NAME_DOS SDDL_REVISION_1
  FORMAT_MESSAGE_FROM_SYSTEM FORMAT_MESSAGE_IGNORE_INSERTS O_WTEXT=_O_WTEXT O_U16TEXT=_O_U16TEXT O_U8TEXT=_O_U8TEXT`;

/** REPARSE_DATA_BUFFER belongs to the driver kit, so it is declared here as Microsoft's reference gives it. */
const REPARSE_DATA = `
typedef struct {
  ULONG ReparseTag;
  USHORT ReparseDataLength, Reserved;
  union {
    struct { USHORT SubstituteNameOffset, SubstituteNameLength, PrintNameOffset, PrintNameLength; ULONG Flags;
      WCHAR PathBuffer[1]; } Symlink;
    struct { USHORT SubstituteNameOffset, SubstituteNameLength, PrintNameOffset, PrintNameLength;
      WCHAR PathBuffer[1]; } MountPoint;
  };
} REPARSE_DATA;`;

const FILE_LAYOUTS = {
  BY_HANDLE_FILE_INFORMATION: `dwFileAttributes ftCreationTime ftLastAccessTime ftLastWriteTime dwVolumeSerialNumber
    nFileSizeHigh nFileSizeLow nNumberOfLinks nFileIndexHigh nFileIndexLow`,
  WIN32_FIND_DATAW: `dwFileAttributes ftCreationTime ftLastAccessTime ftLastWriteTime nFileSizeHigh nFileSizeLow
    dwReserved0`,
  FILE_BASIC_INFO: "FileAttributes",
  FILE_ATTRIBUTE_TAG_INFO: "FileAttributes ReparseTag",
  FILE_ID_INFO: "VolumeSerialNumber FileId",
  FILE_FULL_DIR_INFO: "NextEntryOffset FileAttributes FileNameLength EaSize FileName",
  FILE_FS_PERSISTENT_VOLUME_INFORMATION: "VolumeFlags FlagMask Version",
  REPARSE_DATA: `ReparseTag Symlink.SubstituteNameOffset Symlink.SubstituteNameLength Symlink.Flags Symlink.PathBuffer
    MountPoint.SubstituteNameOffset MountPoint.SubstituteNameLength MountPoint.PathBuffer`,
  SECURITY_ATTRIBUTES: "nLength lpSecurityDescriptor bInheritHandle",
  CONSOLE_SCREEN_BUFFER_INFO: "srWindow.Left srWindow.Top srWindow.Right srWindow.Bottom",
};

/** What the library needs from the Windows API and the Universal C Runtime, as MinGW-w64 declares them. */
export const windows: Wanted = {
  defines: "#define _UCRT\n#define __MSVCRT_VERSION__ 0xE00\n#define WIN32_LEAN_AND_MEAN\n" +
    "#undef _WIN32_WINNT\n#define _WIN32_WINNT 0x0A00",
  headers:
    "winsock2.h windows.h winioctl.h sddl.h errno.h fcntl.h io.h process.h signal.h stdio.h sys/locking.h sys/stat.h",
  functionHeaders: "stdlib.h",
  undeclaredFunctions: "",
  // MinGW has values of its own for these two, which are not those of Microsoft's runtime or of CPython.
  declarations: `#undef S_IFBLK\n#undef TMP_MAX\n${REPARSE_DATA}`,
  constants: `
    ${family("O_", "RDONLY WRONLY RDWR APPEND CREAT EXCL TRUNC BINARY TEXT NOINHERIT TEMPORARY RANDOM SEQUENTIAL")}
    O_SHORT_LIVED=_O_SHORT_LIVED F_OK R_OK W_OK X_OK SEEK_SET SEEK_CUR SEEK_END S_IFMT
    P_WAIT P_NOWAIT P_NOWAITO P_OVERLAY P_DETACH
    SIGINT SIGILL SIGFPE SIGSEGV SIGTERM SIGBREAK SIGABRT NSIG CTRL_C_EVENT CTRL_BREAK_EVENT
    IO_REPARSE_TAG_SYMLINK IO_REPARSE_TAG_MOUNT_POINT IO_REPARSE_TAG_APPEXECLINK
    ${FILE_CONSTANTS}
    SOCK_STREAM SOCK_DGRAM SOCK_SEQPACKET`,
  stated: [
    STAT_MODULE,
    { source: "CPython 3.13 on Windows", values: { EX_OK: 0, S_IFWHT: 0 } },
    { source: "the stdio.h of Microsoft's Universal C Runtime", values: { TMP_MAX: 0x7fffffff } },
    {
      source: "Microsoft's reference for ntifs.h",
      values: { SYMLINK_FLAG_RELATIVE: 1, PERSISTENT_VOLUME_STATE_DEV_VOLUME: 0x2000 },
    },
    { source: "flock(2); Windows has no such call", values: { LOCK_SH: 1, LOCK_EX: 2, LOCK_NB: 4, LOCK_UN: 8 } },
  ],
  layouts: {
    ...FILE_LAYOUTS,
  },
  confNames: "",
};
