"""The `exacthm` command."""

import sys

from exacthm.formats.interrupts import stop_at_once


def main() -> None:
    stop_at_once()  # before the imports, which are most of a short run
    from exacthm.cli import run

    sys.exit(run(sys.argv[1:]))


if __name__ == "__main__":
    main()
