"""List a folder or a zip as entries that are read on demand. Nothing is unpacked or written."""

import io
import os
import re
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from variates_tools.errors import UserError
from variates_tools.intake import limits
from variates_tools.intake.limits import Unreadable
from variates_tools.lms.text import mend, printable

CLUTTER = re.compile(
    r"__MACOSX|__pycache__|site-packages|node_modules|Thumbs\.db|desktop\.ini|\._.*"
    r"|\.(ipynb_checkpoints|virtual_documents|DS_Store|git.*|venv|vscode|idea|Trash.*|\w+_cache)"
)
LINK = "was refused: it is a link or a device, not a file"
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)


@dataclass(frozen=True, slots=True)
class Entry:
    """A file, or with no `source` a folder or something refused."""

    parts: tuple[str, ...]
    source: Path | tuple[zipfile.ZipFile, zipfile.ZipInfo] | None = None
    size: int = 0
    refusal: str = ""

    @property
    def is_folder(self) -> bool:
        return self.source is None and not self.refusal

    def __str__(self) -> str:
        """The path as it is shown in a message."""
        path = printable("/".join(self.parts))
        return f'"{path}"' if len(path) <= 80 else f'"...{path[-77:]}"'

    def read(self) -> bytes:
        if self.source is None:
            raise Unreadable(self.refusal)
        if self.size > limits.FILE_BYTES:
            raise Unreadable(f"was refused: it is larger than {limits.FILE_BYTES // limits.MB} MB")
        if isinstance(self.source, Path):
            try:
                return self.source.read_bytes()
            except OSError as error:
                raise Unreadable(f"cannot be read: {error.strerror}") from error
        archive, member = self.source
        if member.flag_bits & 1:
            raise Unreadable("is locked with a password")
        # Python puts no bound on what one block of bzip2 or LZMA unpacks to.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Unreadable("is zipped by an unusual method: unpack it first")
        try:
            with archive.open(member) as stream:
                return stream.read(self.size + 1)  # No more, even if the stated size is a lie.
        except DAMAGE as error:
            raise Unreadable("is damaged inside its zip") from error

    def checksum(self) -> int | None:
        """The CRC-32 of the contents, which a zip already holds."""
        if isinstance(self.source, tuple):
            return self.source[1].CRC
        with suppress(Unreadable):
            return zlib.crc32(self.read())
        return None


@contextmanager
def open_download(path: Path) -> Iterator[list[Entry]]:
    """List a folder, a zip or a single file."""
    if path.is_dir():
        yield _counted(_walk(path, ()), path)
    elif not path.is_file():
        raise UserError(f"there is no file or folder {path}")
    elif path.suffix.lower() == ".zip" or zipfile.is_zipfile(path):
        try:
            archive = zipfile.ZipFile(path)
        except DAMAGE as error:
            raise UserError(f"{path} is not a readable zip ({error}): download it again") from error
        with archive:
            if any(member.flag_bits & 1 for member in archive.infolist()):
                raise UserError(f"{path} is locked with a password: unpack it first")
            yield _counted(_members(archive, ()), path)
    else:
        yield [Entry((_name(path.name),), path, path.stat().st_size)]


def open_zip(data: bytes, parts: tuple[str, ...]) -> list[Entry]:
    """List a zip that was handed in, and whose own path is `parts`."""
    # Each entry has one such header. Counting them is far quicker than parsing them.
    if data.count(b"PK\x01\x02") > limits.DOWNLOAD_FILES:
        raise Unreadable(f"was refused: it holds more than {limits.DOWNLOAD_FILES:,} files")
    try:
        return list(dict.fromkeys(_members(zipfile.ZipFile(io.BytesIO(data)), parts)))
    except DAMAGE as error:
        raise Unreadable("is a damaged or cut-off zip") from error


def _counted(entries: Iterator[Entry], path: Path) -> list[Entry]:
    found = list(islice(entries, limits.DOWNLOAD_FILES + 1))
    if len(found) > limits.DOWNLOAD_FILES:
        raise UserError(f"{path} holds more than {limits.DOWNLOAD_FILES:,} files")
    return found


def _walk(folder: Path, parts: tuple[str, ...]) -> Iterator[Entry]:
    for path in sorted(folder.iterdir()):
        here = (*parts, _name(path.name))
        if CLUTTER.fullmatch(path.name):
            continue
        try:
            status = path.lstat()
            if stat.S_ISREG(status.st_mode):
                yield Entry(here, path, status.st_size)
            elif not stat.S_ISDIR(status.st_mode):
                yield Entry(here, refusal=LINK)
            elif len(here) > limits.FOLDER_DEPTH:
                yield _too_deep(here)
            else:
                yield Entry(here)
                yield from _walk(path, here)
        except OSError as error:
            yield Entry(here, refusal=f"cannot be read: {error.strerror}")


def _members(archive: zipfile.ZipFile, parts: tuple[str, ...]) -> Iterator[Entry]:
    for member in archive.infolist():
        path = member.filename
        if not member.flag_bits & 0x800:  # Many programs write UTF-8 without saying so.
            with suppress(UnicodeError):
                path = path.encode("cp437").decode()
        path = unicodedata.normalize("NFC", path.replace("\\", "/"))
        names = [name for name in path.split("/") if name not in ("", ".")]
        clutter = next((i for i, name in enumerate(names) if CLUTTER.fullmatch(name)), None)
        here = (*parts, *names[:clutter])
        if re.match(r"/.|[A-Za-z]:/", path) or ".." in names:
            here = (*parts, *names) if ".." in names else (*parts, "", *names)
            yield Entry(here, refusal="was refused: its path leads out of the zip")
        elif here == parts:
            continue
        elif len(here) > limits.FOLDER_DEPTH + 1:
            yield _too_deep(here)
        elif clutter is not None or path.endswith("/"):
            yield Entry(here)
        elif stat.S_ISLNK(member.external_attr >> 16):
            yield Entry(here, refusal=LINK)
        else:
            yield Entry(here, (archive, member), member.file_size)


def _too_deep(parts: tuple[str, ...]) -> Entry:
    refusal = f"was refused: it is more than {limits.FOLDER_DEPTH} folders deep"
    return Entry(parts[: limits.FOLDER_DEPTH + 1], refusal=refusal)


def _name(name: str) -> str:
    """A name on disk as proper text, with accents spelt the same way on every system."""
    return unicodedata.normalize("NFC", mend(os.fsencode(name).decode(errors="surrogateescape")))
