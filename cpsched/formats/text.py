"""The one place where files are read and written."""

import codecs
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from cpsched.errors import InputError, note
from cpsched.limits import FILE_BYTES

_MARKS = (  # the UTF-32 marks begin with the UTF-16 ones, so they come first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Bytes without a meaning, whole words of accents, or symbols inside words: signs of another code page.
_NOT_WESTERN = re.compile(
    "[\ufffd\0]|[\xc0-\xff]{4}|[\xa3-\xa5\xb3\xb9\xbc-\xbf\xaf\u02dc\u2020-\u2022][a-z]|[a-z][\xa5\xb9\xbc-\xbf]"
)
_opened: ContextVar[list[Path]] = ContextVar("opened")


@contextmanager
def noting_files() -> Iterator[list[Path]]:
    """The files that are read inside the block: one may name others, and no result must replace any."""
    token = _opened.set(opened := list[Path]())
    try:
        yield opened
    finally:
        _opened.reset(token)


def read_bytes(path: Path) -> bytes:
    _opened.get([]).append(path)
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > FILE_BYTES
            data = b"" if too_large else file.read(FILE_BYTES + 1 if is_stream(path) else -1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from None
    if too_large or len(data) > FILE_BYTES:
        raise InputError(f"{path}: is larger than {FILE_BYTES // 2**20} MB, the most that cpsched reads")
    return data


def read_text(path: Path) -> str:
    return decode(path, read_bytes(path))


def decode(path: Path, data: bytes, encoding: str | None = None) -> str:
    """The text with Unix line ends. A byte-order mark overrules `encoding`."""
    marked = _encoding(data)
    chosen = encoding if encoding and marked == "utf-8-sig" and not data.startswith(codecs.BOM_UTF8) else marked
    try:
        text = data.decode(chosen)
    except LookupError:
        raise InputError(f"{path}: there is no text encoding {encoding!r}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        text = _western(path, data) if chosen == "utf-8-sig" else ""
        if not text:
            name = chosen.removesuffix("-sig").upper()
            cure = "save the file as UTF-8, or name its code page, as in --encoding cp1250"
            raise InputError(f"{path}, line {line}: is not {name} text; {cure}") from None
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if not text.strip():
        raise InputError(f"{path}: is empty")
    return text


def _western(path: Path, data: bytes) -> str:
    """The text in the code page of Western Windows, if its words look right in that; otherwise nothing."""
    text = data.decode("cp1252", "replace")
    if _NOT_WESTERN.search(text) or text.lstrip().startswith(("{", "[")):
        return ""
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    message = f"{path}: is not UTF-8, so it is read as Windows-1252, which gives {word and word[0]!r}; "
    message += "if that is wrong, name its code page with --encoding"
    note(message)
    return text


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if len(data) >= 2 and data[:2].count(0) == 1:  # UTF-16 without a mark: every format starts in ASCII
        return "utf-16-le" if data[0] else "utf-16-be"
    return "utf-8-sig"


def require_writable(path: Path) -> None:
    """Fail now, rather than after the work whose result belongs in `path`."""
    if path.is_dir():
        raise InputError(f"{path}: cannot be written: it is a folder")
    try:
        if not is_stream(path):
            tempfile.TemporaryFile(dir=path.resolve().parent).close()
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def write_bytes(path: Path, data: bytes) -> None:
    """Replace `path` in one step: it holds either all of the old content or all of the new."""
    require_writable(path)
    target = path.resolve()
    temporary = target.with_name(f".cpsched-{os.urandom(6).hex()}.tmp")
    try:
        if is_stream(path):
            path.write_bytes(data)
            return
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            temporary.chmod(target.stat().st_mode)
        temporary.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        temporary.unlink(missing_ok=True)


def is_stream(path: Path) -> bool:
    """A pipe or a device, such as standard output: it is written to, never replaced."""
    return path.exists() and not path.is_file()
