import * as os from "@plinth/os";
import { assert, assertEquals } from "@std/assert";
import { script, test, witness } from "../support.ts";
import { assertFails, closing, fileWith } from "./support.ts";

test("fstat sees what ftruncate and fchmod did, as Deno does", (dir) => {
  using file = fileWith(dir, "0123456789");
  os.ftruncate(file.fd, 4);
  os.fsync(file.fd);
  os.fchmod(file.fd, 0o444);
  const ours = os.fstat(file.fd), denos = Deno.statSync(file.path);
  os.fchmod(file.fd, 0o644);
  assertEquals([ours.size, denos.size, ours.mode & 0o777, denos.mode! & 0o222], [4, 4, 0o444, 0]);
  assert(Math.abs(ours.mtime * 1000 - denos.mtime!.getTime()) <= 1);
  assert(Object.isFrozen(ours) && Deno.inspect(ours).includes("size: 4"));
});

test("fchown sets one id and leaves the other", { only: "posix", needs: ["root"] }, (dir) => {
  using file = fileWith(dir, "");
  os.fchown(file.fd, 4_000_000_000, -1);
  os.fchown(file.fd, -1, 77);
  const { uid, gid } = Deno.statSync(file.path);
  assertEquals([uid, gid, os.fstat(file.fd).uid], [4_000_000_000, 77, 4_000_000_000]);
});

test("fstatvfs and fpathconf agree with stat and getconf", { only: "linux" }, (dir) => {
  using file = fileWith(dir, "");
  const { frsize, blocks, namemax } = os.fstatvfs(file.fd);
  assertEquals(`${frsize} ${blocks} ${namemax}`, witness("stat", "-f", "-c", "%S %b %l", dir));
  assertEquals(String(os.fpathconf(file.fd, "PC_NAME_MAX")), witness("getconf", "NAME_MAX", dir));
});

test("fallocate reserves space, and it and fadvise report their own errors", { only: "linux" }, (dir) => {
  using file = fileWith(dir, ""), pipe = closing(...os.pipe());
  os.posixFallocate(file.fd, 0, 65536);
  os.fdatasync(file.fd);
  os.posixFadvise(file.fd, 0, 0, os.POSIX_FADV_DONTNEED);
  const { size, blocks } = Deno.statSync(file.path);
  assert(size === 65536 && blocks! >= 128);
  assertFails(() => os.posixFallocate(file.fd, 0, 0), "EINVAL");
  assertFails(() => os.posixFadvise(pipe[0], 0, 0, os.POSIX_FADV_NORMAL), "ESPIPE");
});

test("a region that lockf holds is refused to another process, and the rest is not", { only: "posix" }, async (dir) => {
  using file = fileWith(dir, "0123456789");
  os.lockf(file.fd, os.F_LOCK, 6);
  os.lockf(file.fd, os.F_ULOCK, 2);
  const { stdout } = await script(
    `const fd = os.open(Deno.args[0], os.O_RDWR);
    console.log([0, 3, 7].map((at) => {
      os.lseek(fd, at, os.SEEK_SET);
      try { os.lockf(fd, os.F_TLOCK, 1); return "free"; } catch (error) { return error.code; }
    }).join());`,
    { args: [file.path] },
  );
  assertEquals(stdout, "free,EAGAIN,free\n");
});
