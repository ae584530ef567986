"""Prints CPython's constants, for tests/ffi/constants_test.ts.

Run on Linux x86-64 with CPython 3.13: python3 tools/abi/record.py > tests/ffi/cpython_constants.json
"""

import fcntl
import json
import os
import resource
import signal
import socket
import stat
import time

# Each module, with the prefixes of the names that the library takes from it.
SOURCES = [
    (os, ""),
    (stat, ("S_", "UF_", "FILE_ATTRIBUTE_")),
    (signal, tuple("SIG" + letter for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ")),
    (resource, "RLIMIT_"),
    (fcntl, ("LOCK_SH", "LOCK_EX", "LOCK_NB", "LOCK_UN")),
    (time, ("CLOCK_REALTIME", "CLOCK_MONOTONIC", "CLOCK_BOOTTIME")),
    (socket, ("SOCK_STREAM", "SOCK_DGRAM", "SOCK_SEQPACKET")),
]

constants = {
    name: int(value)
    for module, prefixes in SOURCES
    for name, value in vars(module).items()
    if name.isupper() and isinstance(value, int) and name.startswith(prefixes) and name != "CLOCK_MONOTONIC_RAW"
}
tables = {
    "constants": constants,
    "pathconfNames": os.pathconf_names,
    "sysconfNames": os.sysconf_names,
    "confstrNames": os.confstr_names,
}
print(json.dumps(tables, indent=2, sort_keys=True))
