"""The files that install the project agree with one another, and with the code."""

import ast
import json
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml

from tests.distribution.support import ROOT
from variates_tools.cli import COMMANDS, main
from variates_tools.distribution.kit import INSTRUCTIONS
from variates_tools.files import files_under


def project(folder):
    return tomllib.loads((folder / "pyproject.toml").read_text())["project"]


def names(requirements):
    return {re.split(r"[<>=]", line)[0].lower().replace("_", "-") for line in requirements}


def sources(folder):
    yield from (path.read_bytes() for path in (ROOT / folder).rglob("*.py"))
    for path in files_under(ROOT / folder):
        cells = json.loads(path.read_bytes())["cells"] if path.suffix == ".ipynb" else []
        yield from ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")


def imported(*folders):
    """Return the distributions that the Python files and notebooks in these folders import."""
    modules = set()
    for source in (source for folder in folders for source in sources(folder)):
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                modules |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                modules.add(node.module.split(".")[0])
    modules -= {*sys.stdlib_module_names, "__main__", "variates", "variates_tools"}
    providers = packages_distributions()
    return names(providers.get(name, [name])[0] for name in modules - {"autograder_tests"})


@pytest.mark.parametrize(("folder", "besides"), [(ROOT, set()), (INSTRUCTIONS, {"jupyterlab"})])
def test_conda_installs_what_pip_does(folder, besides):
    *conda, pip = yaml.safe_load((folder / "environment.yml").read_text())["dependencies"]
    wanted = [line for line in project(ROOT)["dependencies"] if names([line]) <= besides]
    wanted += [*project(folder)["dependencies"], "python" + project(folder)["requires-python"]]
    assert sorted(conda) == sorted([*wanted, "pip"])
    assert pip["pip"][0].split()[-1] == "."


def test_the_kit_asks_for_the_versions_that_the_project_does():
    kit, whole = project(INSTRUCTIONS), project(ROOT)
    assert set(kit["dependencies"]) <= set(whole["dependencies"])
    assert (kit["version"], kit["requires-python"]) == (whole["version"], whole["requires-python"])


def test_the_dependencies_are_what_the_code_imports():
    kernel = {"ipykernel"}  # Notebooks run in it.
    assert names(project(INSTRUCTIONS)["dependencies"]) == imported("course", "solutions") | kernel
    used = imported("course/variates", "autograder_tests", "variates_tools") | kernel
    used.add("tinycss2")  # bleach cleans styles with it, and conda knows no "bleach[css]".
    optional = names(project(ROOT)["optional-dependencies"]["cluster"])
    assert names(project(ROOT)["dependencies"]) == used - optional


def test_make_names_a_python_that_is_too_old(tmp_path):
    old = tmp_path / "old.py"
    old.write_text("import sys\nsys.version_info = (3, 10, 4)\nexec(sys.argv[2])\n")
    for name in ["Makefile", "pyproject.toml"]:
        shutil.copy(ROOT / name, tmp_path)
    command = ["make", "demo", f"PYTHON='{sys.executable}' old.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode != 0
    assert "needs Python 3.11 or newer, not 3.10" in done.stderr
    assert not (tmp_path / ".venv").exists()


@pytest.mark.parametrize("command", COMMANDS)
def test_the_manual_gives_every_flag(command, capsys):
    try:
        main([command, "--help"])
    except SystemExit as stop:
        assert stop.code == 0
    usage = capsys.readouterr().out.split("\n\n")[0]
    sections = (ROOT / "docs/commands.md").read_text("utf-8").split("\n## ")
    (section,) = [text for text in sections if text.startswith(f"variates {command}\n")]
    assert set(re.findall(r"--[\w-]+", usage)) <= set(re.findall(r"--[\w-]+", section))


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))])
def test_the_manuals_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.+)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
