"""Puts the theory of Thompson Sampling for CVaR bandits to the test.

The names in `__init__.pyi` are the public interface, and all else is private. Each name loads on first use,
so that importing the package is quick, and the kernel runs with no library but python-flint.
"""

__version__ = "0.1.0"


def __getattr__(name: str) -> object:
    import lazy_loader

    load, _, names = lazy_loader.attach_stub(__name__, __file__)
    # `from cvartheory import *` must not hide Python's own sum.
    globals().update(__getattr__=load, __all__=[one for one in names if one != "sum"])
    return globals()[name] if name == "__all__" else load(name)


def __dir__() -> list[str]:
    return sorted([*__import__(__name__).__all__, "sum"])
