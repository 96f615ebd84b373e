"""`python -m variates NOTEBOOK`: the hand-in check, whose exit status is 0 when all is done."""

import argparse
import sys
from pathlib import Path

from variates.handin import DONE, as_text, heading, review


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m variates", description="List what is unanswered or failing in a notebook."
    )
    parser.add_argument("notebook", metavar="NOTEBOOK", type=Path, help="a saved problem set")
    path = parser.parse_args().notebook
    try:
        print(heading(path), flush=True)
        rows = review(path)
    except (OSError, ValueError, RuntimeError) as error:
        print(f"variates: {error}", file=sys.stderr)
        return 2
    encoding = sys.stdout.encoding  # A Windows pipe has no ticks and crosses.
    print(as_text(rows).encode(encoding, "replace").decode(encoding))
    return int(any(row.state != DONE for row in rows))


if __name__ == "__main__":
    sys.exit(main())
