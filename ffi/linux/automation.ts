/** What Linux adds for automation: sockets that are born close-on-exec, and files that are named once complete. */

import { constant } from "../abi.ts";
import type { Backend } from "../backend.ts";
import { fn } from "../bind.ts";
import { fcntl, open } from "../posix/descriptors.ts";
import { posixFiles, readlink } from "../posix/files.ts";
import { bindLibc, call } from "../posix/libc.ts";
import { unixSockets } from "../posix/sockets.ts";
import { Failure } from "../result.ts";
import { plainTarget } from "../target.ts";
import type { Target } from "../target.ts";

const libc = bindLibc({ accept4: fn("i32", "i32", "buffer", "buffer", "i32") });

const SOCK_CLOEXEC = constant("SOCK_CLOEXEC");

function procLink(fd: number): Target {
  return plainTarget(`/proc/thread-self/fd/${fd}`);
}

/** Linux's own calls for automation. */
export const linuxAutomation = {
  ...unixSockets({
    alignment: BigUint64Array.BYTES_PER_ELEMENT,
    typeFlags: SOCK_CLOEXEC,
    receiveFlags: constant("MSG_CMSG_CLOEXEC"),
    accept: (fd) => call("accept4", () => libc.accept4(fd, null, null, SOCK_CLOEXEC)),
    seal: () => {},
  }),

  openUnnamed: (directory, mode) => open(directory, constant("O_TMPFILE") | constant("O_WRONLY"), mode),
  giveName: (fd, target) => posixFiles.link(procLink(fd), target, true),
  labelOf: (fd) => readlink(procLink(fd)),

  // Containers forbid kcmp(2). Instead, change a setting that only copies share: 0 and SIGIO both choose SIGIO.
  copiesOf(fd, candidates) {
    const before = fcntl(fd, "F_GETSIG");
    if (before instanceof Failure) return [];
    const mark = before === 0 ? constant("SIGIO") : 0,
      alike = candidates.filter((other) => fcntl(other, "F_GETSIG") === before);
    fcntl(fd, "F_SETSIG", mark);
    const copies = alike.filter((other) => fcntl(other, "F_GETSIG") === mark);
    fcntl(fd, "F_SETSIG", before);
    return copies;
  },
} satisfies Partial<Backend>;
