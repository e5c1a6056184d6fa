"""The `dmbp` command, which the native library holds whole."""

import signal
import sys
from pathlib import Path
from sysconfig import get_path

from dmbp import _native


def main() -> int:
    # Python's own handler would wait for the command to return.
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Slurm jobs run the launcher again.
    launcher = Path(get_path("scripts"), "dmbp") if __name__ == "__main__" else Path(sys.argv[0])
    return _native.command_line(str(launcher), sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
