"""Opens standard output or an output file.

A file is written under a temporary name and renamed when it is whole, so a failed run leaves any
earlier file as it was.
"""

from __future__ import annotations

import contextlib
import errno
import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from typing import TextIO

from bn2wme._base.errors import Error

_ADVICE = {
    errno.ENOENT: "its folder does not exist. Create the folder, or choose another path.",
    errno.ENOSPC: "the disk is full. Free some space, or choose another path.",
}


@contextlib.contextmanager
def destination(path: str | None, inputs: Iterable[str | None] = ()) -> Iterator[TextIO]:
    """A stream to `path`, or to standard output for None or `-`; its `buffer` takes bytes.

    Enter it before the work, so that a path that cannot be written is found at once. If the block
    raises, an existing file is left as it was. `inputs` are files that must not be overwritten.
    """
    name = "standard output" if path is None or path == "-" else path
    try:
        with _standard_output() if path is None or path == "-" else _file(path, inputs) as stream:
            yield stream
            stream.flush()
    except OSError as error:
        if isinstance(error, BrokenPipeError) or error.filename not in (None, path):
            raise
        reason = _ADVICE.get(error.errno or 0, f"{error.strerror or error}.")
        raise OSError(None, f"cannot write to {name}: {reason}") from None


def _standard_output() -> contextlib.AbstractContextManager[TextIO]:
    if sys.stdout is None:
        raise OSError(errno.EBADF, "it is closed")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    return contextlib.nullcontext(sys.stdout)


def _file(path: str, inputs: Iterable[str | None]) -> contextlib.AbstractContextManager[TextIO]:
    if not os.path.basename(path):
        raise Error(f"{path!r} is not the name of a file. Give one after -o.")
    if not os.path.exists(path):
        return _replacement(path, None)
    mode = os.stat(path).st_mode
    if not stat.S_ISREG(mode) or names_a_descriptor(path):
        return _open(path, "a")
    if any(other and os.path.exists(other) and os.path.samefile(other, path) for other in inputs):
        raise Error(f"{path} is an input, and would be overwritten. Choose another output file.")
    if not os.access(path, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    return _replacement(path, stat.S_IMODE(mode))


def names_a_descriptor(path: str) -> bool:
    """Whether this is /dev/stdout or the like, which may lead to a file that a shell has opened."""
    folder = os.path.realpath(os.path.dirname(os.path.abspath(path)))
    return folder in ("/dev", os.path.realpath("/dev/fd"))


@contextlib.contextmanager
def _replacement(path: str, mode: int | None) -> Iterator[TextIO]:
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".bn2wme-{os.urandom(6).hex()}.tmp")
    try:
        with _open(draft, "x") as stream:
            if mode is not None:
                os.chmod(draft, mode)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    except BaseException as error:
        with contextlib.suppress(OSError):
            os.unlink(draft)
        if isinstance(error, OSError) and error.filename == draft:
            error.filename = path
        raise


def _open(path: str, mode: str) -> TextIO:
    binary = io.BufferedWriter(io.FileIO(path, mode))
    return io.TextIOWrapper(binary, encoding="utf-8", errors="backslashreplace", newline="")
