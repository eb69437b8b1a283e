"""`python -m sectord` is the daemon's command line."""

import sys

from ._failures import DaemonNotFound
from ._launch import run_command_line

if __name__ == "__main__":
    try:
        sys.exit(run_command_line(sys.argv[1:]))
    except DaemonNotFound as error:
        sys.exit(f"sectord: {error}")
