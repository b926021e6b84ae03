"""Sets gdb up for Morula. `make gdb` sources this, and so can any other front end.

Linux: `scripts/gdb/vmlinux-gdb.py`.
"""

import sys
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parent))

from morula_gdb import session  # noqa: E402

session.start()
