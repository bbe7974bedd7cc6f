"""Puts the theory of Thompson Sampling for CVaR bandits to the test.

The names in `__init__.pyi` are the public interface, and all else is private. Each name loads on
first use, so that importing the package is quick and checking a certificate needs no numba.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__all__.remove("sum")  # `from cvartheory import *` must not hide Python's own
