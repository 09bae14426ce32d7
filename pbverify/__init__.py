"""Property checker and proof companion for "The Price of Uncertainty in Present-Biased Planning".

The public names are listed in `__init__.pyi`. Each is imported on first use, which keeps start-up short.
"""

import sys

# The command answers Ctrl-C itself, but only once its modules have loaded.
if "".join(sys.orig_argv[-len(sys.argv) :][:1]).rpartition("/")[2] == "pbverify":
    sys.excepthook = lambda *error: None if error[0] is KeyboardInterrupt else sys.__excepthook__(*error)

import lazy_loader

__version__ = "0.2.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
