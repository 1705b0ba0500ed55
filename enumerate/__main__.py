"""Run the command line as `python -m enumerate`."""

import sys

from enumerate.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
