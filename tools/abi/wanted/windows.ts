import { family, STAT_MODULE, type Wanted } from "./common.ts";

/** What the library needs from the Windows API and the Universal C Runtime, as MinGW-w64 declares them. */
export const windows: Wanted = {
  defines: "#define _UCRT\n#define __MSVCRT_VERSION__ 0xE00\n#define WIN32_LEAN_AND_MEAN",
  headers: "winsock2.h windows.h winioctl.h errno.h fcntl.h io.h process.h signal.h stdio.h sys/locking.h sys/stat.h",
  functionHeaders: "stdlib.h",
  undeclaredFunctions: "",
  // MinGW has values of its own for these two, which are not those of Microsoft's runtime or of CPython.
  declarations: "#undef S_IFBLK\n#undef TMP_MAX",
  constants: `
    ${family("O_", "RDONLY WRONLY RDWR APPEND CREAT EXCL TRUNC BINARY TEXT NOINHERIT TEMPORARY RANDOM SEQUENTIAL")}
    O_SHORT_LIVED=_O_SHORT_LIVED F_OK R_OK W_OK X_OK SEEK_SET SEEK_CUR SEEK_END S_IFMT
    P_WAIT P_NOWAIT P_NOWAITO P_OVERLAY P_DETACH
    SIGINT SIGILL SIGFPE SIGSEGV SIGTERM SIGBREAK SIGABRT NSIG CTRL_C_EVENT CTRL_BREAK_EVENT
    IO_REPARSE_TAG_SYMLINK IO_REPARSE_TAG_MOUNT_POINT IO_REPARSE_TAG_APPEXECLINK
    SOCK_STREAM SOCK_DGRAM SOCK_SEQPACKET`,
  stated: [
    STAT_MODULE,
    { source: "CPython 3.13 on Windows", values: { EX_OK: 0, S_IFWHT: 0 } },
    { source: "the stdio.h of Microsoft's Universal C Runtime", values: { TMP_MAX: 0x7fffffff } },
    { source: "flock(2); Windows has no such call", values: { LOCK_SH: 1, LOCK_EX: 2, LOCK_NB: 4, LOCK_UN: 8 } },
  ],
  layouts: {},
  confNames: "",
};
