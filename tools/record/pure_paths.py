#!/usr/bin/env python3
"""Records what CPython's posixpath, ntpath and file-name codec answer for seeded, generated inputs.

    python3.13 tools/record/pure_paths.py                  # rewrites the answers that the tests read
    python3.13 tools/record/pure_paths.py 20000 /tmp/many  # more rounds, into another folder
    PURE_ANSWERS=/tmp/many deno test -A tests/path/pure/cpython_test.ts tests/names_test.ts

Run it on Linux. Each file is gzipped JSON, a list of [function, arguments, options, answer]. Bytes are written as
{"bytes": one character a byte}, and an exception as {"error": the class that we throw for it}.
"""

import gzip
import json
import ntpath
import os
import posixpath
import pwd
import random
import sys
from pathlib import Path

NAMES = ["a", "a", "b", "A", "lib", "Lib", "x.y", ".z", "t.tar.gz", "é", "É", "😀", "İ", "ΑΣ", "ασ", "\udce9", " "]
DOTS = [".", ".", "..", "..", "..", "...", "..a", "a.", ""]
ODD = ["C:", ":", "?", "UNC", "\0", "\n", "~", "\\", "😁", "😀:", "é:", "\ufeff"]
POSIX_ROOTS = ["", "", "", "/", "/", "/", "//", "///"]
WINDOWS_ROOTS = [
    "", "", "", "", "\\", "/", "C:", "c:", "D:", "C:\\", "C:\\", "c:/", "D:\\", "é:", "É:\\", "😀:\\", "\\:", "::",
    "\\\\", "///", "\\\\host", "\\\\host\\", "\\\\host\\share", "//HOST/share/", "\\\\host\\share\\", "//é/É/",
    "\\\\?\\", "\\\\?\\C:", "\\\\?\\C:\\", "//./pipe/", "\\\\?\\UNC", "\\\\?\\UNC\\", "//?/unc/host/share/",
]
DEVICES = [
    "nul", "NUL", "con", "CONIN$", "conout$", "conın$", "prn", "Aux", "com1", "COM0", "lpt9", "com²", "LPT¹", "com10",
    " ", ".", ".txt", ":", "a", "/", "\\", "*", "?", '"', "<", ">", "|", "\x1f", "\x7f", "..", "😀", "C:", "//h/",
]
REFERENCES = [
    "$", "$", "%", "%", "{", "}", "${", "'", "A", "a", "B_1", "é", "-", "/", " ", "$A", "${A}", "%A%", "%a%", "$EMPTY",
    "${é}", "%É%", "$B-2", "$constructor", "%__proto__%", "${a b}", "\udce9", "\n", "=",
]
VARIABLES = {"A": "one", "B_1": "$A%A%", "B-2": "$&", "EMPTY": "", "é": "\udce9😀", "a b": "/x/"}
HOMES = {
    "HOME": ["/home/me", "/home/me//", "/", "//", "", "é\udce9"],
    "USERPROFILE": ["C:\\Users\\me", "C:\\Users\\me\\", "C:/é/me", "me", ""],
    "HOMEPATH": ["\\Users\\me", "me", "", "E:\\other"],
    "HOMEDRIVE": ["D:", "\\\\host\\share", ""],
    "USERNAME": ["me", "me", "ME", "you", ""],
}
CWDS = {
    posixpath: ["/", "/a", "/a/b/lib", "//a", "/é/\udce9/"],
    ntpath: ["C:\\", "C:\\a", "c:\\A\\b\\lib", "D:\\É", "\\\\host\\share", "\\\\host\\share\\a", "/a/b"],
}
UNARY = "basename dirname isabs normcase normpath split splitdrive splitext splitroot".split()
OCTETS = b"a/\x00\x7f\x80\x82\x8f\x90\x9f\xa0\xa9\xb2\xbb\xbd\xbf\xc0\xc2\xc3\xdf\xe0\xe2\xed\xef\xf0\xf4\xf5\xff"
CHARACTERS = ["a", "é", "€", "😀", "\ufeff", "\ufffd", "\0", "\udc80", "\udcc3", "\udca9", "\udcff", "\udc7f", "\ud800a"]

rng = random.Random(313)


class CaseBlind(dict):
    """os.environ as it is on Windows."""

    def __init__(self, env):
        super().__init__((key.upper(), value) for key, value in env.items())

    def __getitem__(self, key):
        return super().__getitem__(key.upper())

    def __contains__(self, key):
        return super().__contains__(key.upper())

    def get(self, key, default=None):
        return super().get(key.upper(), default)


def no_entry(key):
    raise KeyError(key)


def pose_as_host(module, cwd="/", env=None):
    """Makes the options of a call what Python finds on the host. The password database is empty."""
    os.getcwd = lambda: cwd
    os.getcwdb = lambda: os.fsencode(cwd)
    pwd.getpwnam = pwd.getpwuid = no_entry
    env = env or {}
    if module is ntpath:
        os.environ = CaseBlind(env)
        vars(os).pop("environb", None)
    else:
        os.environ = env
        os.environb = {os.fsencode(key): os.fsencode(value) for key, value in env.items()}


def soup(pieces, most):
    return "".join(rng.choices(pieces, k=rng.randint(0, most)))


def some_path(module):
    windows = module is ntpath
    if rng.random() < 0.15:
        return soup("//\\\\..:aC?", 9)
    seps = ["\\", "\\", "\\", "/", "\\/"] if windows else ["/", "/", "/", "/", "//"]
    parts = [rng.choice(rng.choices([NAMES, DOTS, ODD], [6, 4, 1])[0]) for _ in range(rng.randint(0, 6))]
    path = "".join(part + rng.choice(seps) for part in parts)
    return rng.choice(WINDOWS_ROOTS if windows else POSIX_ROOTS) + (path if rng.random() < 0.2 else path[:-1])


def kin(module, path):
    """A path that often starts as `path` does."""
    if rng.random() < 0.3:
        return some_path(module)
    stem = path[: rng.randint(len(path) // 2, len(path))]
    return (stem.swapcase() if rng.random() < 0.3 else stem) + soup(["/", "/", "a", "..", "😁"], 4)


def path_calls(module):
    """One round of (function, arguments, options), all with strings."""
    path = some_path(module)
    for name in UNARY:
        yield name, [path], {}
    cwd = {"cwd": rng.choice(CWDS[module])}
    yield "abspath", [path], cwd
    yield "relpath", [path, None], cwd
    yield "relpath", [path, kin(module, path)], cwd
    yield "join", [some_path(module) for _ in range(rng.randint(1, 4))], {}
    for name in "commonpath", "commonprefix":
        yield name, [[kin(module, path) for _ in range(rng.choice([0, 1, 2, 2, 2, 2, 3, 3]))]], {}
    yield "expandvars", [soup(REFERENCES, 8)], {"env": VARIABLES}
    env = {key: rng.choice(values) for key, values in HOMES.items() if rng.random() < 0.7}
    yield "expanduser", [rng.choice(["~", "~", "~me", "~you", "~é", "a~"]) + soup("//\\a~", 3)], {"env": env}
    if module is ntpath:
        yield "isreserved", [soup(DEVICES, 3)], {}


def to_bytes(value, chance):
    if isinstance(value, list):
        return [to_bytes(item, chance) for item in value]
    return os.fsencode(value) if value is not None and rng.random() < chance else value


def ask(module, name, arguments, options):
    pose_as_host(module, **options)
    try:
        answer = getattr(module, name)(*arguments)
    except TypeError:
        answer = {"error": "TypeError"}
    except ValueError:
        answer = {"error": "RangeError"}
    return [name, arguments, options, answer]


def path_rows(module, rounds):
    for _ in range(rounds):
        chance = rng.choices([0, 1, 0.5], [13, 6, 1])[0]
        for name, arguments, options in path_calls(module):
            # Left unmixed: a call with a second fault, and ntpath.join, which overlooks a mix in what it discards.
            unmixed = (name, arguments[0]) == ("relpath", "") or (module, name) == (ntpath, "join")
            yield ask(module, name, to_bytes(arguments, round(chance) if unmixed else chance), options)


def codec_rows(rounds):
    for _ in range(rounds * 2):
        octets = bytes(rng.choices(OCTETS, k=rng.randint(0, 6)))
        yield ask(os, "fsdecode", [os.fsencode(soup(CHARACTERS[:7], 2)) + octets], {})
        yield ask(os, "fsencode", [soup(CHARACTERS, 4)], {})


def write(file, rows):
    text = json.dumps(list(rows), separators=(",", ":"), default=lambda data: {"bytes": data.decode("latin-1")})
    file.write_bytes(gzip.compress(text.encode(), mtime=0))


def main():
    if sys.version_info[:2] != (3, 13) or sys.platform != "linux" or sys.getfilesystemencoding() != "utf-8":
        sys.exit("This needs CPython 3.13 on Linux, with UTF-8 file names.")
    rounds = int(sys.argv[1]) if len(sys.argv) > 1 else 500
    folder = Path(sys.argv[2]) if len(sys.argv) > 2 else Path(__file__).resolve().parents[2] / "tests/path/pure/answers"
    folder.mkdir(parents=True, exist_ok=True)
    write(folder / "posix.json.gz", path_rows(posixpath, rounds))
    write(folder / "windows.json.gz", path_rows(ntpath, rounds))
    write(folder / "codec.json.gz", codec_rows(rounds))


if __name__ == "__main__":
    main()
