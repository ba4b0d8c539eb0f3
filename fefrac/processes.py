"""Child processes, for libraries that can hang or crash."""

import os
import subprocess
import sys


def python_module(name: str, *arguments: str) -> "subprocess.Popen[bytes]":
    """Run a module with this program's imports, and with pipes for stdin and stdout."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", name, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
    )
