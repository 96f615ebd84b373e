"""A Moodle download that holds every kind of mishap, graded for real."""

import csv
import subprocess
import sys

from tests.intake.samples import (
    COURSE,
    FUNCTIONS,
    NAME,
    READABLE,
    RIGHT,
    UNREADABLE,
    WRONG,
    Notebook,
    right,
    zipped,
)

SKIPPED = Notebook().each(lambda c: {"metadata": c["metadata"] | {"tags": ["skip-execution"]}})
MAGICS = right().edit("lcg-answer", "%%time\n{}").add("%matplotlib inline", "setup")
MAGICS.add("from google.colab import drive", "setup").add("import os\nos._exit(0)")

# A student's files, their score, and part of their status (None: anything).
CASES = (
    {label: (files, 16, note or "ok") for label, (files, note) in READABLE.items()}
    | {label: (files, 0, note) for label, (files, note) in UNREADABLE.items()}
    | {
        "blank and skipped": ({NAME: SKIPPED.encode()}, 0, "skip-execution"),
        "magics and a crash": ({NAME: MAGICS.encode()}, 16, None),
        "two notebooks": ({NAME: RIGHT, "old.ipynb": WRONG}, 16, "2 different notebooks"),
        "syntax error": ({NAME: right().edit("lcg-answer", "{})").encode()}, 12, None),
        "=1+1 <b>": ({NAME: RIGHT}, 16, "ok"),
        "path out of the zip": ({f"../../{NAME}": RIGHT}, 0, "refused"),
    }
)


def variates(*args):
    command = [sys.executable, "-m", "variates_tools", *map(str, args)]
    done = subprocess.run(command, cwd=COURSE.root, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def test_every_mishap_from_download_to_grade_file(tmp_path):
    download = zipped(
        {
            f"{label}_{number}_assignsubmission_file/{name}": data
            for number, (label, (files, _, _)) in enumerate(CASES.items())
            for name, data in files.items()
        }
    )
    (tmp_path / "class.zip").write_bytes(download)
    out = tmp_path / "out"
    variates("grade", "ps1", tmp_path / "class.zip", "--out", out)

    rows = {int(row["student"].split("_")[-1]): row for row in read_csv(out / "grades.csv")}
    assert len(rows) == len(CASES)
    for number, (label, (_, score, note)) in enumerate(CASES.items()):
        row = rows[number]
        assert float(row["score"]) == sum(float(row[name]) for name in FUNCTIONS) == score, row
        assert row["status"] == "ok" if note == "ok" else (note or "") in row["status"], label
    assert (tmp_path / "class.zip").read_bytes() == download

    template = "Identifier,Full name,Grade,Maximum grade\n"
    template += "".join(f"Participant {number},Someone,,44.00\n" for number in range(len(CASES)))
    (tmp_path / "sheet.csv").write_text(template)
    report = variates("export", "ps1", "--template", tmp_path / "sheet.csv", "--out", out)
    filled = [float(row["Grade"]) for row in read_csv(tmp_path / "sheet-ps1.csv")]
    assert filled == [2 * score for _, score, _ in CASES.values()]
    assert "were scaled" in report and "Manual marks still owed" in report
    assert (tmp_path / "sheet.csv").read_text() == template
