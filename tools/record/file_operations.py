"""Records what CPython 3.13 answers to random sequences of file operations, for tests/path/files/recorded_test.ts.

    python3 tools/record/file_operations.py [SEQUENCES [SEED]] > tests/path/files/recorded.jsonl

Run it on Linux, on a file system with user attributes. Each line is one sequence of [name, arguments, options, answer].
Every sequence runs in a temporary folder of its own. No path or link climbs more than the folder is deep, and no mode
takes a right from the owner, so the answers are the same for root and for any other user.
"""

import errno
import json
import os
import random
import shutil
import stat
import sys
import tempfile

assert sys.version_info[:2] == (3, 13)
STEPS = 45
NAMES = ["a", "a", "a", "b", "b", "d", "d", "f", "l", "l", "caf\udce9"]
LINKS = ["a", "b", "d", "f", "l", "missing", ".", "d/a", "a/", "l/x"]

# With no ".." in any link, and at most one in a path, nothing is reached above the folder that holds the work folder.
DEPTH = "one/two/work"


def path(rng):
    parts = [rng.choice(NAMES) for _ in range(rng.choice([1, 1, 1, 1, 2, 2, 3]))]
    odd = rng.random()
    if odd < 0.12:
        parts.insert(rng.randint(1, len(parts)), rng.choice([".", "", ""]))
    elif odd < 0.18:
        parts = [parts[0], "..", *parts[1:]]
    elif odd < 0.20:
        parts = [rng.choice(["", ".", "n" * 300])]
    return "/".join(parts)


def step(rng):
    """One call. {"bytes": text} stands for bytes, and {"fd": name} for a descriptor that is open for the call."""
    wrap = (lambda text: {"bytes": text}) if rng.random() < 0.2 else (lambda text: text)
    p, q = wrap(path(rng)), wrap(path(rng))
    maybe = lambda key, value, odds=0.25: {key: value} if rng.random() < odds else {}
    at, follow = maybe("dirFd", {"fd": "d"}, 0.15), maybe("followSymlinks", False)
    two = {**maybe("srcDirFd", {"fd": "d"}, 0.1), **maybe("dstDirFd", {"fd": "d"}, 0.1)}
    either = p if rng.random() < 0.85 or at or follow else {"fd": rng.choice(["d", "f"])}
    walking = {"topdown": rng.random() < 0.6}
    return rng.choice([
        *[("mkdir", [p], {**at, **maybe("mode", 0o750)})] * 3,
        *[("makedirs", [p], {**maybe("existOk", True, 0.5), **maybe("mode", 0o700)})] * 3,
        *[("open", [p, rng.choice([os.O_CREAT, os.O_CREAT | os.O_EXCL | os.O_WRONLY, os.O_NOFOLLOW]) | os.O_NONBLOCK], at)] * 3,
        *[("symlink", [wrap(rng.choice(LINKS)), p], at)] * 3,
        *[(name, [p], at) for name in ["rmdir", "unlink", "remove", "readlink", "lstat", "mkfifo", "mknod"]],
        *[(name, [p, q], two) for name in ["rename", "replace"]],
        # 3.13.0 follows a symlink only if it is given a descriptor too. Later releases always do.
        ("link", [p, q], {"srcDirFd": {"fd": "."}, **follow}),
        ("renames", [p, q], {}),
        ("removedirs", [p], {}),
        ("stat", [either], {**at, **follow}),
        ("access", [p, os.W_OK], {**at, **follow}),
        ("chmod", [either, rng.choice([0o700, 0o755, 0o1777])], at),
        ("chown", [either, -1, -1], {**at, **follow}),
        ("utime", [either], {"times": [1, rng.choice([5, 1000.25, -7.5])], **at, **follow}),
        ("truncate", [p, rng.choice([0, 10])], {}),
        ("setxattr", [p, "user.k", {"bytes": "v"}], {**follow, **maybe("flags", os.XATTR_CREATE)}),
        *[(name, [p, "user.k"], follow) for name in ["getxattr", "removexattr"]],
        ("listxattr", [p], follow),
        ("pathconf", [p, "PC_NAME_MAX"], {}),
        *[(name, [rng.choice([either, wrap(".")])], {}) for name in ["listdir", "scandir"]],
        *[(name, [rng.choice([p, wrap(".")])], walking) for name in ["walk", "fwalk"]],
        *[("path." + name, [p], {}) for name in ["exists", "lexists", "isfile", "isdir", "islink", "ismount"]],
        ("path.samefile", [p, q], {}),
        *[("path.realpath", [p], maybe("strict", True, 0.5))] * 3,
    ])


def plain(value, root):
    if isinstance(value, os.stat_result):
        folder = stat.S_ISDIR(value.st_mode)
        old = value.st_mtime if value.st_mtime < 1e6 else None
        return [value.st_mode, 0 if folder else value.st_size, 0 if folder else value.st_nlink, old]
    if isinstance(value, bytes):
        return {"bytes": plain(os.fsdecode(value), root)}
    if isinstance(value, str):
        return value.replace(root, "ROOT")
    return [plain(item, root) for item in value] if isinstance(value, (list, tuple)) else value


def failure(error, root):
    names = ["fd" if isinstance(name, int) else plain(name, root) for name in (error.filename, error.filename2)]
    return {"error": [type(error).__name__, errno.errorcode[error.errno], *names]}


def ask(entry, method):
    try:
        return method(entry)
    except OSError as error:
        return errno.errorcode[error.errno]


def run(name, args, options, root):
    """Listings are sorted, and a walk visits in sorted order or has its items sorted."""
    if name == "scandir":
        with os.scandir(*args) as entries:
            methods = [os.DirEntry.is_dir, os.DirEntry.is_file, os.DirEntry.is_symlink]
            return [[e.name, e.path, *[ask(e, m) for m in methods]] for e in sorted(entries, key=lambda e: e.name)]
    if name in ("walk", "fwalk"):
        errors = []
        items = [(item[0], sorted(item[1]), sorted(item[2])) for item in getattr(os, name)(*args, **options, onerror=errors.append)]
        return [sorted(items), [failure(error, root) for error in errors]]
    function = getattr(os.path, name[5:]) if name.startswith("path.") else getattr(os, name)
    if name == "utime":
        options["times"] = tuple(options["times"])
    if name == "path.realpath" and options:
        # Later releases refuse to go on through something that is not a directory, as the system does.
        try:
            os.stat(args[0] or ".")
        except NotADirectoryError:
            return "ENOTDIR"
        except OSError:
            pass
    result = function(*args, **options)
    return os.close(result) if name == "open" else sorted(result) if name == "listdir" else result


def answer(name, args, options, root):
    opened = []

    def real(value):
        if isinstance(value, dict) and "fd" in value:
            opened.append(os.open(value["fd"], os.O_NONBLOCK))
            return opened[-1]
        return os.fsencode(value["bytes"]) if isinstance(value, dict) else value

    try:
        snake = lambda key: "".join("_" + c.lower() if c.isupper() else c for c in key)
        return plain(run(name, [real(a) for a in args], {snake(k): real(v) for k, v in options.items()}, root), root)
    except OSError as error:
        return failure(error, root)
    finally:
        for fd in opened:
            os.close(fd)


def sequence(rng):
    root = os.path.realpath(tempfile.mkdtemp())
    os.makedirs(f"{root}/{DEPTH}")
    os.chdir(f"{root}/{DEPTH}")
    steps = [("mkdir", ["d"], {}), ("open", ["f", os.O_CREAT], {})] + [step(rng) for _ in range(STEPS)]
    try:
        return [[*call, answer(*call, root)] for call in [*steps, ("walk", ["."], {})]]
    finally:
        os.chdir("/")
        shutil.rmtree(root)


os.umask(0o022)
rng = random.Random(int(sys.argv[2]) if len(sys.argv) > 2 else 1)
for _ in range(int(sys.argv[1]) if len(sys.argv) > 1 else 80):
    print(json.dumps(sequence(rng), separators=(",", ":")))
