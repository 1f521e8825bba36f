"""`python -m tribocore`."""

import sys

from tribocore.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
