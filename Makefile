# Each target installs what it needs into .venv. docs/commands.md has the same steps without make.
PYTHON ?= python3
export PATH := $(CURDIR)/.venv/bin:$(PATH)

.PHONY: demo test lab lectures browser

# Build the problem sets and grade the made-up class in examples/.
demo: .venv/course-installed
	.venv/bin/variates build
	.venv/bin/variates grade ps4 examples/ps4 --out demo

# Lint, check types and run the tests. With a BLAS thread each, two workers fill two cores.
test: .venv/tests-installed browser
	.venv/bin/ruff check
	.venv/bin/ruff format --check
	.venv/bin/mypy
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 .venv/bin/pytest -n 2 --dist worksteal $(ARGS)

# Open JupyterLab at the first lecture.
lab: .venv/course-installed
	.venv/bin/variates lab $(ARGS)

# Refresh the outputs that are committed with the lectures.
lectures: .venv/course-installed
	.venv/bin/python -m variates_tools.execute course/*.ipynb

# The browser tests use a Chromium on PATH, or else Playwright's. Only Debian's own package is
# taken from apt, because Ubuntu's is a stub that needs snap.
browser: .venv/tests-installed
	@if command -v chromium || command -v chromium-browser || command -v google-chrome; then :; \
	elif [ "$$(id -u)" = 0 ] && grep -qs '^ID=debian' /etc/os-release; then \
		apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -qq chromium; \
	else .venv/bin/playwright install chromium; fi

.venv/bin/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit(\
	"Variates needs Python 3.11 or newer, not %d.%d. Name another: make PYTHON=python3.12 ..." \
	% sys.version_info[:2])'
	$(PYTHON) -m venv .venv

# pip compiles what it installs, but not an editable project. Under PYTHONDONTWRITEBYTECODE that
# would be compiled afresh by every process.
.venv/course-installed: pyproject.toml | .venv/bin/pip
	@echo "Installing into .venv, which takes a minute or two the first time"
	.venv/bin/pip install --quiet --disable-pip-version-check --editable .
	.venv/bin/python -m compileall -q course/variates autograder_tests variates_tools
	@touch $@

.venv/tests-installed: .venv/course-installed
	.venv/bin/pip install --quiet --disable-pip-version-check --editable ".[cluster,site,test]"
	@touch $@
