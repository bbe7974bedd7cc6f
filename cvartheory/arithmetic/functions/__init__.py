"""The functions that claims use. Each has one entry, in the file of its family, and `entry.py` explains it."""

import importlib
import pkgutil

# Every file is loaded, so that an inequality in text can call any function by its name.
for _file in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_file.name}")
