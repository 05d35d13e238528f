"""The `insdel` command, also as `python -m insdel`."""

import signal
import sys

from insdel import _native


def main() -> int:
    """Runs the command on this process's arguments, and returns its exit status."""
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        return _native.command(sys.argv[1:])
    # Python's own handler only sets a flag, which the command would never look at.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        return _native.command(sys.argv[1:])
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


if __name__ == "__main__":
    sys.exit(main())
