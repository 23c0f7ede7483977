"""The djvukit command: `python -m djvukit`, and the script that the wheel installs."""

import signal
import sys

from . import _native


def main() -> int:
    # Python's handler would only note a Ctrl-C, and act on it when the command is over.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["djvukit", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
