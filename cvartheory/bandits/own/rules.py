"""What the compiler does with one operation: refuse it, call another in its place, or guard it."""

import inspect
import re
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from numba import types

from cvartheory.bandits.own import digits, guards, vetted
from cvartheory.bandits.own.operations import Operand, Operation, Refused, letter, parts

Check = tuple[Any, list[Operand]]  # a guard, and its arguments

_DTYPES = {"b": np.dtype(bool), "i": np.dtype(np.int64), "f": np.dtype(np.float64)}
_HARMLESS = ("move", "part", "helper", "raise", "build_tuple", "build_list")
_TAKE_NAN = re.compile(r"add|sub|mul|truediv|neg|pos|[lg][te]|eq|ne|move|part|helper|is_.*")
_ORDERING = re.compile(r"(np\.)?(a?min|a?max|arg.*|sort|sorted|unique|median|quantile|percentile|list|clip)")
_CUTTING = re.compile(r"int|round|np\.(int64|astype|arange)|math\..*")
_HAVE_POLES = re.compile(
    r"truediv|floordiv|mod|divmod|pow|np\.(divide|floor_divide|remainder|power)|math\..*"
)
_ALWAYS_REAL = re.compile(r"truediv|float|np\.float64|(math|rng)\..*")
_INTO_A_LIST = re.compile(r"setitem|contains|list\.(append|extend|insert|index|count|remove)")


def is_plain(constant: Any) -> bool:
    """Whether numba and Python mean the same by a constant."""
    if isinstance(constant, tuple):
        return all(map(is_plain, constant))
    if not isinstance(constant, int | float | np.ndarray | np.generic):
        return True
    if type(constant) not in (bool, int, float, np.bool_, np.int64, np.float64, np.ndarray):
        return False
    array = np.asarray(constant)
    return not np.any(np.isnan(array) if array.dtype == float else abs(array * 1.0) >= guards.EXACT)


def refuse_the_unusual(step: Operation) -> None:
    if not is_plain(step.constant):
        raise Refused("it uses a constant that is NaN, an integer past 2**53, or of a rare type")
    if step.name == "helper":  # numba would let a keyword-only argument come by its position
        inspect.signature(step.constant).bind(*step.positional, **step.named)
    for kind in parts(step.result.type) if step.result else ():
        if isinstance(kind, types.Number | types.Array) and letter(kind) == "_":
            raise Refused(f"it uses a value of the type {kind}")
        if step.name == "part" and step.constant is not None and getattr(kind, "mutable", False):
            raise Refused("it uses an array inside a constant")
    if step.in_place or step.name in ("np.fill", "rng.shuffle"):
        written = step.operands[-1 if step.name == "rng.shuffle" else 0].type
        if isinstance(written, types.Array) and not written.mutable:
            raise Refused("it writes to an array that is read-only or is a constant")


def widens(step: Operation) -> bool:
    """Whether a value that may be an integer in Python becomes a float, as the 0 of `max(x, 0)` does.

    Numba gives a variable or a list one type. Any other change of a number's type is refused.
    """
    given, result = [one.type for one in step.operands], step.result and step.result.type
    if step.name == "sum":  # it starts from 0
        return step.gives == "f"
    if step.name in ("move", "build_list", "min", "max") or (step.name == "add" and step.gives in "JLO"):
        changes = [(kind, result) for kind in given]
    elif _INTO_A_LIST.fullmatch(step.name) and isinstance(given[0], types.List):
        changes = [(given[-1], given[0].dtype)]
    else:
        return any(one.letter == "L" and len({*parts(one.type)}) > 1 for one in step.operands)
    found = set()
    for old, new in changes:
        before, after = ([one for one in map(letter, parts(kind)) if one in "bif"] for kind in (old, new))
        pairs = zip(before, after, strict=True) if len(before) == len(after) else product(before, after)
        found |= {a + b for a, b in pairs if a != b}
        if found - {"if"}:
            raise Refused(f"it mixes a {types.unliteral(old)} with a {new}; write 0.0 in place of 0 or False")
    return bool(found)


def is_real(step: Operation, reals: set[str]) -> bool:
    """Whether the result is surely no integer in Python, if that is so of the variables in `reals`."""
    known = [one.variable.name in reals for one in step.operands]
    if step.name == "move":
        return all(known)
    keeps_floats = step.name in ("add", "sub", "mul", "pow") or step.name.startswith("np.")
    return (
        type(step.constant) is float
        or bool(_ALWAYS_REAL.fullmatch(step.name))
        or (keeps_floats and any(known))
    )


def replacement(step: Operation) -> Any:
    """What to call in place of an operation, or None if numba's own form will do."""
    if step.name in _HARMLESS or (step.result and step.result.type == types.unicode_type):
        return None  # a text can only be the message of an error
    changes_an_array = step.in_place and step.name in vetted.OF_ARRAYS and step.form[0] in "BIF"
    for names, forms, ours in () if changes_an_array else vetted.ROWS:
        if step.name in names and re.fullmatch(forms, step.form):
            return ours
    name = step.name[3:] if step.name.startswith("np.") else ""
    if step.name in vetted.OF_ARRAYS and not step.form.islower():
        name = vetted.OF_ARRAYS[step.name]
    if step.name == "pow" and (changes_an_array or "B" in step.form):  # the operator has short cuts there
        name = ""
    if name not in vetted.UFUNCS or not re.fullmatch("[bifBIF]" * getattr(np, name).nin, step.form):
        given = ", ".join(str(types.unliteral(one.type)) for one in step.positional)
        raise Refused(f"{step.name.strip('._')}({given}) is not known to give Python's values when compiled")
    ufunc, dtypes = getattr(np, name), tuple(_DTYPES[one] for one in step.form.lower())
    if not changes_an_array:
        return digits.by_numpy(ufunc, dtypes)
    if ufunc.resolve_dtypes((*dtypes, None))[-1] != dtypes[0]:
        raise Refused("it changes an array in place to another type")
    return digits.in_place(digits.by_numpy(ufunc, dtypes))


def checks_before(step: Operation) -> Iterator[Check]:
    name, operands = step.name, step.operands
    cuts = (_CUTTING.fullmatch(name) and step.gives in "iI") or (name == "setitem" and step.form[0] == "I")
    nan_matters = "f?F" if _ORDERING.fullmatch(name) else "" if _TAKE_NAN.fullmatch(name) else "f?"
    for one in operands:
        if one.letter in nan_matters:
            yield guards.not_nan, [one]
        if (cuts and one.letter in "fF") or name == "np.linspace":
            yield guards.small, [one]
    if name in ("pow", "np.power") and step.gives in "iI":
        yield guards.not_negative, operands[1:]
    if name in ("getitem", "setitem") and step.letters[1] == "B":
        yield guards.fits, operands[:2]
    if name == "rng.integers":
        yield guards.in_order, operands[1:3]
    if parameters := vetted.DRAWS.get(name):  # numba does not check them
        given = dict(zip(parameters, step.positional[1:], strict=False)) | step.named
        yield from (
            (guard, [given[parameter]]) for parameter, guard in parameters.items() if parameter in given
        )
        if "low" in given:
            yield guards.in_order, [given["low"], given["high"]]


def checks_after(step: Operation, floats_may_be_integers: bool) -> Iterator[Check]:
    name, result = step.name, step.result
    if result is None or name in (*_HARMLESS, "len", "getitem", "np.empty", "np.empty_like"):
        return
    if result.letter in "iI":
        yield guards.small, [result]
    if name in ("np.array", "np.asarray") and step.letters == "J":
        yield guards.not_empty, [result]
    # Numba itself checks the division of one number by another.
    if _HAVE_POLES.fullmatch(name) and result.letter in ("F" if name == "truediv" else "fF"):
        yield guards.finite, [result]
    if floats_may_be_integers and re.search("[f?L]", step.letters):
        if result.letter == "f" and re.fullmatch("[bif?]+", step.letters):
            yield guards.unrounded, [result, step.operands[0], step.operands[-1]]
            if name in ("pow", "np.power"):
                yield guards.no_negative_power, step.operands
        elif result.letter == "F" and not re.search("[FD]", step.letters):
            yield guards.has_fraction, [result]
            if name in ("pow", "np.power"):
                yield guards.not_negative, step.operands[1:]
