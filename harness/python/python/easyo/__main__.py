"""The `easyo` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line on this process's arguments, and returns its exit code."""
    # The command handles Ctrl-C itself, and Python would add a traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["easyo", *sys.argv[1:]], _native.__file__)


if __name__ == "__main__":
    sys.exit(main())
