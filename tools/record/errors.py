"""Records what CPython 3.13 on glibc says of errors, so that the tests need no Python.

    python3.13 tools/record/errors.py > tests/errors/cpython.json && deno fmt tests/errors
"""

import builtins
import errno
import json
import os
import platform
import random
import sys

assert sys.version_info[:2] == (3, 13) and platform.libc_ver()[0] == "glibc", "needs CPython 3.13 on glibc"

# One or more of each kind that repr treats apart; none whose category depends on the version of Unicode.
CHARACTERS = (
    "a/ '\"\\\t\n\r\0\x1b\x7f\x85\xa0\xad\xe9\u0301\u061c\u200b\u200f\u2028\u2029\u202e\u2066\u3000\u4e2d"
    "\udc80\udce9\ue000\ufeff\ufffd\uffff\U0001f600\U000e0001\U0010ffff"
)
generator = random.Random(1)


def name():
    """A file name and its JSON: bytes as an array, text as hex code points, since `deno fmt` refuses surrogates."""
    kind, length = generator.random(), generator.randrange(6)
    if kind < 0.1:
        return (generator.randrange(-1, 99),) * 2
    if kind < 0.4:
        units = generator.choices(b"a '\"\\\t\n\r\0\x7f\x80\xc3\xa9\xff", k=length)
        return bytes(units), units
    text = "".join(generator.choices(CHARACTERS, k=length))
    return text, " ".join(f"{ord(each):x}" for each in text)


def message():
    files = [name() for _ in range(generator.choice([1, 1, 2]))]
    second = files[1][0] if len(files) == 2 else None
    return [str(OSError(2, "Words", files[0][0], None, second)), *(spelled for _, spelled in files)]


numbers = {key: value for key, value in sorted(vars(errno).items()) if key.startswith("E")}
classes = [value for value in vars(builtins).values() if isinstance(value, type) and issubclass(value, OSError)]
record = {
    "names": [[key, value, type(OSError(value, "")).__name__] for key, value in numbers.items()],
    "numbers": [[code, errno.errorcode.get(code), os.strerror(code)] for code in range(-1, 136)],
    "bases": sorted({(each.__name__, each.__base__.__name__) for each in classes if each is not OSError}),
    "messages": [message() for _ in range(250)],
}
tables = (f'"{key}": [\n' + ",\n".join(map(json.dumps, rows)) + "\n]" for key, rows in record.items())
print("{\n" + ",\n".join(tables) + "\n}")
