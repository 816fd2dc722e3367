"""The command `bustree`, which the wheel installs."""

import signal
import sys

from ._native import run_command


def main() -> int:
    """Runs the command, and returns its exit status."""
    # Python's own handler would act only after the command had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(["bustree", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
