"""Choose the notebook to mark from the files of one attempt."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from nbformat import NotebookNode

from variates_tools.course import ProblemSet
from variates_tools.intake import limits, reading
from variates_tools.intake.files import Entry, open_zip
from variates_tools.intake.identifying import Catalogue
from variates_tools.intake.limits import Unreadable
from variates_tools.intake.repairing import repair


class Loaded(NamedTuple):
    """A repaired notebook, or None if there is nothing to mark. The notes say what happened."""

    notebook: NotebookNode | None
    notes: list[str]
    needs_look: bool


@dataclass
class Candidate:
    entry: Entry
    notebook: NotebookNode
    notes: list[str]
    answers: int


@dataclass
class Search:
    """A search of one student's files, within one student's limits."""

    problem_set: ProblemSet
    catalogue: Catalogue
    student: str
    files: int = 0
    bytes: int = 0
    faults: list[str] = field(default_factory=list)  # reported whatever else is found
    others: list[str] = field(default_factory=list)  # reported only if no notebook is

    def choose(self, entries: list[Entry]) -> Loaded:
        """Mark the copy with most answers; of equals, the one with the set's name, or the last."""
        self.faults, self.others = [], []
        best, rank, versions = None, (0, False), set()
        for found in self._candidates(entries, 0):
            if found.answers:
                code = (cell.source.strip() for cell in found.notebook.cells)
                versions.add(hash(tuple(filter(None, code))))
            if (own := (found.answers, self._is_well_named(found.entry))) >= rank:
                best, rank = found, own
        if best is None:
            causes = _few(self.faults + self.others) or ["no file was handed in"]
            return Loaded(None, [f"no notebook to mark: {causes[0]}", *causes[1:]], True)
        notes = best.notes + _few(self.faults)
        if len(versions) > 1:
            notes.insert(0, f"{len(versions)} different notebooks: marked {best.entry}")
        elif not self._is_well_named(best.entry):
            notes.insert(0, f"found by its content in {best.entry}")
        doubt = len(versions) > 1 or bool(self.faults)
        return Loaded(best.notebook, notes, doubt)

    def _is_well_named(self, entry: Entry) -> bool:
        """Canvas adds -1, -2 and so on to a name that it has seen before."""
        path = "/".join(entry.parts)
        unnumbered = re.sub(r"-\d+\.ipynb$", ".ipynb", path)
        return self.problem_set.path.name in (path, unnumbered) or path == f"{self.student}.ipynb"

    def _candidates(self, entries: list[Entry], depth: int) -> Iterator[Candidate]:
        """Files with other names are opened only if no likely one holds an answer."""
        entries = [entry for entry in entries if not entry.is_folder]
        self.files += len(entries)
        if self.files > limits.STUDENT_FILES:
            self.faults.append(f"refused: there are more than {limits.STUDENT_FILES:,} files")
            return
        answered = False
        for entry in sorted(entries, key=lambda entry: not _is_likely(entry)):
            if answered and not _is_likely(entry):
                return
            try:
                for found in self._open(entry, depth):
                    answered |= found.answers > 0
                    yield found
            except Unreadable as error:
                (self.faults if _is_likely(entry) else self.others).append(f"{entry} {error}")

    def _open(self, entry: Entry, depth: int) -> Iterator[Candidate]:
        if entry.size <= limits.FILE_BYTES:  # A larger one is refused unread.
            self.bytes += entry.size
        if self.bytes > limits.STUDENT_BYTES:
            most = limits.STUDENT_BYTES // limits.MB
            raise Unreadable(f"was refused: the files come to more than {most} MB")
        data = entry.read()
        if data.startswith(b"PK") and b"[Content_Types].xml" not in data[:2000]:
            if depth == limits.ZIP_DEPTH:
                raise Unreadable(f"was refused: it is more than {limits.ZIP_DEPTH} zips deep")
            yield from self._candidates(open_zip(data, entry.parts), depth + 1)
            return
        notebook, notes = reading.parse(data)
        found = self.catalogue.identify(notebook)
        if found == self.problem_set:
            notebook, repairs = repair(notebook, self.problem_set)
            stubs = {cell.source for cell in self.problem_set.template.cells}
            answers = sum(
                "nbgrader" in c.metadata and c.source not in stubs for c in notebook.cells
            )
            yield Candidate(entry, notebook, notes + repairs, answers)
        elif found:
            wrong = f"is the wrong problem set: {found.name}, not {self.problem_set.name}"
            self.others.insert(0, f"{entry} {wrong}")
        elif any(cell.source.strip() for cell in notebook.cells):
            self.others.append(f"{entry} is a notebook, but not {self.problem_set.name}")
        else:
            self.others.append(f"{entry} is an empty notebook")


def _is_likely(entry: Entry) -> bool:
    name = entry.parts[-1].lower()
    return bool(entry.refusal or re.search(r"\.(ipynb(\.txt|\.json)?|zip)$", name))


def _few(notes: list[str]) -> list[str]:
    return notes if len(notes) <= 3 else [*notes[:2], f"and {len(notes) - 2} more files"]
