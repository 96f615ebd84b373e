"""Fingerprints of files, and writes that survive a crash."""

import csv
import hashlib
import io
import json
import os
import stat
from collections.abc import Iterable, Sequence
from pathlib import Path


def digest(*parts: object) -> str:
    """Return a fingerprint of plain data."""
    text = json.dumps(parts, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def digest_files(paths: Iterable[Path]) -> str:
    """Return a fingerprint of files' names and contents, whatever their line ends."""
    return digest([(path.name, path.read_bytes().replace(b"\r\n", b"\n")) for path in paths])


def files_under(folder: Path) -> list[Path]:
    """List the files in a tree, without those that Python, Jupyter and editors leave about."""
    return sorted(
        path
        for path in folder.rglob("*")
        if path.is_file()
        and not any(
            part.startswith((".", "__pycache__")) for part in path.relative_to(folder).parts
        )
    )


def write_text(path: Path, text: str) -> None:
    """Replace a file in one step, so that a reader finds the old text or the new, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    partial.write_bytes(text.encode(errors="replace"))
    if path.exists() and not os.access(path, os.W_OK):
        path.chmod(path.stat().st_mode | stat.S_IWUSR)  # nbgrader leaves its files read-only.
    partial.replace(path)


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """Write a UTF-8 table in which no text can be taken for a spreadsheet formula."""
    table = io.StringIO()
    csv.writer(table).writerows(map(as_text, row) for row in rows)
    write_text(path, table.getvalue())


def as_text(value: object) -> object:
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if risky else value
