"""Child processes that end with their parent, and all that differs between operating systems.

`system` is the module `posix` or `windows`. Both define the same names.
"""

import sys

if sys.platform == "win32":
    from . import windows as _system
else:
    from . import posix as _system

system = _system
