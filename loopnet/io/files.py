"""Reading a user's file as text, and writing files whole or not at all."""

import codecs
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from loopnet.base.errors import InputError

FilePath = str | os.PathLike[str]
Content = bytes | str | Iterable[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")


@contextmanager
def _explained(path: FilePath, action: str, remedy: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot {action} {path}: {error.strerror or error}; {remedy}") from None


def read_text(path: FilePath, limit: int) -> str:
    """The text of a file of at most `limit` bytes, in any usual encoding, with "\\n" line ends."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a file is named by a path, not by {type(path).__name__}; give its path")
    with _explained(path, "read", "check the file's name"), open(path, "rb") as file:
        too_large = os.fstat(file.fileno()).st_size > limit
        data = b"" if too_large else file.read(limit + 1)
    if too_large or len(data) > limit:
        raise InputError(f"{path} is larger than {limit / 1e6:g} MB; give a smaller file")
    if re.match(rb"\x80[\x01-\x05]", data):
        raise InputError(f"{path} is a Python pickle, which is never opened; save it as text")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path} is a workbook or an archive, not text; save it as CSV")
    text = _decode(data).rstrip("\x00\x1a").replace("\ufeff", "")
    if _BINARY.search(text):
        raise InputError(f"{path} is a binary file; save it as text")
    if not text.strip():
        raise InputError(f"{path} is empty; save it again")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    # UTF-16 with no mark shows as a zero in every other byte.
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if data[start:400:2].count(0) > 0.4 * len(data[:400]):
            return data.decode(encoding, "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Numbers are ASCII in every code page; only comments and the degree sign could differ.
        return data.decode("cp1252", "replace")


def check_writable(paths: Sequence[FilePath], inputs: Sequence[FilePath] = ()) -> None:
    """Refuse, before any work is done, outputs that cannot be written or that are `inputs`."""
    for path in paths:
        with _explained(path, "write", "choose a folder that exists and is writable"):
            if os.path.exists(path):
                if any(os.path.exists(each) and os.path.samefile(path, each) for each in inputs):
                    raise InputError(
                        f"{path} is an input and is never overwritten; pick a new name"
                    )
                if not (os.path.isfile(path) and os.access(path, os.W_OK)):
                    raise InputError(f"{path} is not a writable file; pick a new name")
            elif os.path.lexists(path) or len(os.fsencode(os.path.basename(path))) > 255:
                os.stat(path)  # raises with the system's reason
            probe = _beside(path)
            probe.touch(exist_ok=False)
            probe.unlink()


def write_all(contents: Mapping[FilePath, Content]) -> None:
    """Write every file beside its place first, so that a failure leaves the old ones intact."""
    staged: dict[FilePath, Path] = {}
    remedy = "check the folder and its free space"
    try:
        for path, content in contents.items():
            staged[path] = _beside(path)
            with _explained(path, "write", remedy), open(staged[path], "xb") as file:
                for piece in [content] if isinstance(content, bytes | str) else content:
                    file.write(piece.encode(errors="replace") if isinstance(piece, str) else piece)
                file.flush()
                os.fsync(file.fileno())
                if os.path.exists(path):
                    shutil.copymode(path, staged[path])
        for path, temporary in staged.items():
            with _explained(path, "write", remedy):
                temporary.replace(os.path.realpath(path))
    finally:
        for temporary in staged.values():
            if os.path.lexists(temporary):
                temporary.unlink()


def _beside(path: FilePath) -> Path:
    return Path(os.path.realpath(path)).with_name(f".loopnet-{secrets.token_hex(6)}.tmp")
