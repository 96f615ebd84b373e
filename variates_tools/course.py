"""A course folder and its problem sets."""

import copy
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from variates_tools.errors import UserError


@dataclass(frozen=True)
class Course:
    """A folder that holds `source/`, `autograder_tests/` and `nbgrader_config.py`."""

    root: Path

    @classmethod
    def find(cls) -> "Course":
        """Return the course at or above the working directory."""
        here = Path.cwd().resolve()
        for folder in (here, *here.parents):
            if (folder / "source").is_dir() and (folder / "autograder_tests").is_dir():
                return cls(folder)
        raise UserError(f"{here} is not in a course folder; make one with `variates init DIR`")

    @cached_property
    def problem_sets(self) -> dict[str, "ProblemSet"]:
        masters = sorted(self.root.glob("source/*/*.ipynb"))
        return {path.parent.name: ProblemSet(path) for path in masters}

    def problem_set(self, name: str) -> "ProblemSet":
        if name not in self.problem_sets:
            known = ", ".join(self.problem_sets)
            raise UserError(f"there is no problem set {name!r}; this course has {known}")
        return self.problem_sets[name]


@dataclass(frozen=True)
class ProblemSet:
    """One master notebook, `source/NAME/TOPIC.ipynb`, and the forms derived from it."""

    path: Path

    @property
    def name(self) -> str:
        return self.path.parent.name

    @property
    def topic(self) -> str:
        return self.path.stem

    @cached_property
    def master(self) -> NotebookNode:
        try:
            return nbformat.read(self.path, as_version=4)
        except (ValueError, nbformat.ValidationError) as error:
            raise UserError(f"{self.path} is not a readable notebook: {error}") from error

    @cached_property
    def template(self) -> NotebookNode:
        """The master as nbgrader's gradebook stores it: no solutions, but the hidden tests."""
        passes = "LockCells ClearSolutions ClearOutput CheckCellMetadata ComputeChecksums"
        return self._apply(passes, self.master)

    @cached_property
    def release(self) -> NotebookNode:
        """The student's copy."""
        return self._apply("ClearHiddenTests ClearMarkScheme ComputeChecksums", self.template)

    def _apply(self, passes: str, notebook: NotebookNode) -> NotebookNode:
        from nbgrader import preprocessors

        notebook = copy.deepcopy(notebook)
        for name in passes.split():
            notebook, _ = getattr(preprocessors, name)().preprocess(notebook, {})
        return notebook
