"""The functions that claims use. Each has one entry in the file of its family, as `entry.py` explains."""

import importlib
import pkgutil

# Every file is loaded, so that an inequality in text can call any function by its name.
for _file in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_file.name}")
