"""Reads a path, standard input or bytes as text, by the same rules for every kind of file.

gzip, byte-order marks and UTF-16 are told from the content. Everything else is UTF-8, in which
bytes that cannot be UTF-8 are taken as Windows-1252.

>>> read_text(b"\\xef\\xbb\\xbfp cnf 1 0\\r\\n")
'p cnf 1 0\\n'
"""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, BinaryIO, TextIO

__all__ = ["TextError", "TextSource", "open_text", "read_text", "source_name"]

_MAX_BYTES = 256 << 20  # stops a small gzip file from filling the memory

TextSource = str | os.PathLike[str] | bytes | BinaryIO

_HEAD = 256  # bytes, which are enough to tell the encoding and hold an XML declaration
_CHUNK = 1 << 20  # bytes read between checks of the limit
_FALLBACK = "wme_engine.windows-1252"
_GZIP = b"\x1f\x8b"
_CODE_PAGES = ("big5", "cp", "euc", "gb", "iso8859", "koi8", "mac", "shift_jis")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARCHIVES = (
    (b"PK\x03\x04", "a zip archive or a spreadsheet"),
    (b"BZh91AY", "compressed with bzip2"),
    (b"\xfd7zXZ", "compressed with xz"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd"),
)


class TextError(Exception):
    """A source cannot be read as text. The message does not name it; see `source_name`."""


def source_name(source: TextSource) -> str:
    """What to call a source in a message, with control characters escaped."""
    if not isinstance(source, str | os.PathLike):
        return "the input"
    name = "standard input" if source == "-" else os.fsdecode(source)
    return name if name.isprintable() and name else repr(name)


def read_text(source: TextSource, limit: int = _MAX_BYTES) -> str:
    """The whole text of a path, `-`, bytes or a binary file, with every line end as `\\n`.

    More than `limit` bytes, counted after decompression, are refused.
    """
    data = bytearray()
    with _open_bytes(source) as stream:
        while chunk := stream.read(_CHUNK):
            data += chunk
            if len(data) > limit:
                raise TextError(
                    f"it holds more than {limit / 2**20:,.6g} MiB, the limit after decompression"
                )
        text = _decode(data, _encoding(stream.head))
    if "\0" in text:
        raise TextError("it is not text, or is damaged: it holds zero bytes")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").removesuffix("\x1a")  # DOS ends a file with Ctrl-Z


@contextmanager
def open_text(source: TextSource) -> Iterator[TextIO]:
    """A text stream of any length in bounded memory, with line ends as written, as `csv` wants.

    A binary file is left open, so its position can drive a progress bar.
    """
    with _open_bytes(source) as stream:
        encoding = _encoding(stream.head)
        errors = _FALLBACK if encoding.startswith("utf-8") else "strict"
        with io.TextIOWrapper(io.BufferedReader(stream), encoding, errors, newline="") as text:
            yield text


class _Bytes(io.RawIOBase):
    """A stream whose first bytes are known in advance, and whose failures are TextErrors."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self.head = b""
        while len(self.head) < _HEAD and (more := self._fetch(_HEAD - len(self.head))):
            self.head += more
        self._unread = self.head
        self._ended = len(self.head) < _HEAD  # a terminal would wait for a second Ctrl-D

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data, self._unread = self._unread[: len(buffer)], self._unread[len(buffer) :]
        if not data and not self._ended:
            data = self._fetch(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def _fetch(self, size: int) -> bytes:
        try:
            return bytes(self._file.read(size))
        except EOFError:
            raise TextError("its gzip data is cut off; copy or download it again") from None
        except (OSError, zlib.error) as error:
            cause = getattr(error, "strerror", None) or f"its gzip data is damaged ({error})"
            raise TextError(f"cannot be read: {cause}") from None


@contextmanager
def _open_bytes(source: TextSource) -> Iterator[_Bytes]:
    with ExitStack() as stack:
        if isinstance(source, bytes):
            stream = _Bytes(io.BytesIO(source))
        elif source == "-":
            if not hasattr(sys.stdin, "buffer"):
                raise TextError("cannot be read: it is closed")
            stream = _Bytes(sys.stdin.buffer)
        elif isinstance(source, str | os.PathLike):
            try:
                stream = _Bytes(stack.enter_context(open(source, "rb")))
            except (OSError, ValueError) as error:
                raise TextError(f"cannot be read: {getattr(error, 'strerror', error)}") from None
        else:
            stream = _Bytes(source)
        if stream.head.startswith(_GZIP):
            import gzip

            stream = _Bytes(gzip.GzipFile(fileobj=io.BufferedReader(stream)))
        try:
            yield stream
        except UnicodeDecodeError as error:
            raise TextError(
                f"it is cut off, or its encoding is unknown ({error.reason}); save it as UTF-8"
            ) from None


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for magic, kind in _ARCHIVES:
        if head.startswith(magic):
            raise TextError(f"it is {kind}; give it as plain text, or compressed with gzip")
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if not even and not odd:
        return "utf-8"
    if max(even, odd) > max(len(head) // 8, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    raise TextError("it is not text, or is damaged: it holds zero bytes")


def _decode(data: bytearray, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            raise
    # Editors that save as UTF-8 leave XML's declaration alone, so it only counts from here on.
    if declared := re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", data[:_HEAD], re.I):
        with suppress(LookupError, UnicodeError):
            name = codecs.lookup(declared[1].decode()).name
            if name != "iso8859-1" and name.startswith(_CODE_PAGES):
                return data.decode(name)
    if encoding == "utf-8" and data.decode("utf-8", "ignore").isascii():
        return data.decode("windows-1252")  # the same result as below, in one step
    return data.decode(encoding, _FALLBACK)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("windows-1252"), error.end


codecs.register_error(_FALLBACK, _as_windows_1252)
