"""All that a compiled policy may do. One that does anything else runs as Python.

An operation is vetted for some *forms*, which give one letter for the type of each operand. A method counts
as a function of its owner.

    b i f   a truth value, an integer, a float      B I F   arrays of them, in one dimension
    J L     lists or tuples of integers or truth values, and with floats
    O       another list or tuple                   o       an iterator or a range
    : s n   a slice, a constant text, None          D d     the type float64, and another type
    g m     `rng`, and "mergesort" or "stable"      ?       a number or None
"""

import sys
from typing import Any

from cvartheory.bandits.own import digits, guards
from cvartheory.bandits.own.guards import chance, finite, not_negative, positive, shape

_X = "[if?]"
_SUMMED = "[BIFJL]" if sys.version_info < (3, 12) else "[BIFJ]"  # later, it matters whose floats a list has

# Names, their forms, and what compiled code calls in their place, if anything. The first match counts.
_ROWS: list[tuple[str, str, Any]] = [
    ("mul", "[i?][i?]", guards.product),
    ("add sub mul truediv", f"{_X}[bif?]|b{_X}|[bifIF]F|F[bifI]|I[f]|fI", None),
    ("truediv", "[iI][iI]", None),
    ("add", "JJ|LL|OO", None),
    ("mul", "[JLO]i|i[JLO]", None),
    ("floordiv mod divmod", "[if][if]", None),
    ("pow", "ii", guards.whole_power),
    ("pow math.pow", "[if][if]", digits.power),
    ("pow", "F[if]", digits.array_power),
    ("and_ or_ xor", "[bi][bi]", None),
    ("invert", "i", None),
    ("neg pos", "[ifF]", None),
    ("lt le gt ge", "[bif?][bif?]", None),
    ("eq ne", "[bif][bif]|ss", None),
    ("is_ is_not", ".n|n.", None),
    ("not_ truth bool", "[bifJLOsn]", None),
    ("contains", "[JL][if]|ss", None),
    ("getitem", "[BIFJLO][i:]|[BIF][BI]", None),
    ("setitem", "[BIF]:[BIF]", digits.set_slice),
    ("setitem", "[BIF][i:BI][bif]|[JLO]i.", None),
    ("getiter list", "[BIFJLOo]", None),
    ("exhaust_iter", "[BIFJLO]", None),
    ("iternext", "o", None),
    ("len", "[BIFJLOo]", None),
    ("range", "i+", None),
    ("slice", "[in]+", None),
    ("enumerate", "[BIFJLOo]((start=)?i)?", None),
    ("zip", "[BIFJLO]+", None),
    ("int float", "[bif]", None),
    ("float", "s", None),
    ("abs", "[if]", None),
    ("round", "[if]", None),
    ("min max", "[if][if]+|[IFJL]", None),
    ("sorted list.sort", "[IFJL](reverse=b)?", None),
    ("sum", _SUMMED, digits.summed),
    ("list.append", "[JLO].", None),
    ("list.extend", "JJ|LL", None),
    ("list.index list.count list.remove", "[JL][bif]", None),
    ("list.insert", "[JL]i[bif]", None),
    ("list.pop list.copy list.reverse", "[JLO]i?", None),
    ("math.sqrt math.exp math.expm1 math.log math.log1p math.log2 math.log10 math.fabs", "[if]", None),
    ("math.sin math.cos math.tan math.atan math.sinh math.cosh math.tanh math.erf math.erfc", "[if]", None),
    ("math.floor math.ceil math.trunc math.isnan math.isinf math.isfinite np.float64 np.int64", "[if]", None),
    ("np.zeros np.ones np.empty", "i((dtype=)?[Dd])?", None),
    ("np.zeros_like np.ones_like np.empty_like np.copy np.flatten np.nonzero np.flatnonzero", "[BIF]", None),
    ("np.any np.all np.count_nonzero np.min np.max np.amin np.amax np.argmin np.argmax", "[BIF]", None),
    ("np.full", "i[bif]", None),
    ("np.array", "[JL]((dtype=)?D)?", None),
    ("np.asarray", "[BIFJL]", None),
    ("np.astype", "[BIF][Dd]", None),
    ("np.arange", "i+|f", None),
    ("np.linspace", "[if][if]i", None),
    ("np.fill np.full_like", "Bb|Ii|F[if]", None),
    ("np.append", "[IF][ifIF]", None),
    ("np.concatenate", "O", None),
    ("np.flip np.sort np.unique np.cumsum np.cumprod np.prod np.diff", "[IF]", None),
    ("np.argsort", "[IF]kind=m", None),
    ("np.repeat", "[IF]i", None),
    ("np.take", "[IF][iI]", None),
    ("np.searchsorted", "(I[iI]|F[ifIF])((side=)?s)?", None),
    ("np.where", "B([ifIF][ifIF])?", None),
    ("np.clip", "F[if][if]", None),
    ("np.median", "F", None),
    ("np.sum", "[BI]", None),
    ("np.sum", "F", digits.total),
    ("np.mean", "B", digits.share),
    ("np.mean", "F", digits.mean),
    ("np.var", "F", digits.variance),
    ("np.std", "F", digits.deviation),
    ("np.quantile", "F[if]", digits.quantile),
    ("np.percentile", "F[if]", digits.percentile),
    ("rng.integers", "gii((size=)?i)?", None),
    ("rng.uniform", "g((low=)?[if](high=)?[if]i?)?(size=i)?", None),
    ("rng.binomial", "g(n=)?i(p=)?[if]((size=)?i)?", None),
    ("rng.permutation rng.shuffle", "g[iIF]", None),
]

# The other methods of `rng`, with a guard for each parameter, since numba does not check them.
_LAWS: dict[str, dict[str, Any]] = {
    **{name: {} for name in ("random", "standard_normal", "standard_exponential")},
    **{name: {"loc": finite, "scale": positive} for name in ("normal", "laplace", "logistic")},
    "lognormal": {"mean": finite, "sigma": positive},
    "uniform": {"low": finite, "high": finite},
    "exponential": {"scale": positive},
    "standard_gamma": {"shape": positive},
    "gamma": {"shape": positive, "scale": positive},
    "beta": {"a": shape, "b": shape},
    "chisquare": {"df": positive},
    "standard_t": {"df": positive},
    "poisson": {"lam": not_negative},
    "binomial": {"n": not_negative, "p": chance},
}
DRAWS = {f"rng.{name}": parameters for name, parameters in _LAWS.items()}
_ROWS += [(name, r"g((\w+=)?[if])*", None) for name in DRAWS.keys() - {"rng.uniform", "rng.binomial"}]
ROWS = [(names.split(), forms, ours) for names, forms, ours in _ROWS]

# These run NumPy's own loops, on numbers and arrays. None of them tells 0.0 from −0.0, but by dividing.
UFUNCS = """
    add subtract multiply divide floor_divide remainder power negative positive absolute fabs sign square sqrt
    cbrt exp exp2 expm1 log log2 log10 log1p logaddexp sin cos tan arctan sinh cosh tanh hypot floor ceil rint
    trunc maximum minimum less less_equal greater greater_equal equal not_equal isnan isinf isfinite
    logical_and logical_or logical_not bitwise_and bitwise_or bitwise_xor invert
""".split()  # noqa: SIM905

# The ufunc that stands for an operator on arrays.
OF_ARRAYS = dict(
    pair.split(":")
    for pair in """
    add:add sub:subtract mul:multiply truediv:divide floordiv:floor_divide mod:remainder pow:power
    neg:negative abs:absolute invert:invert and_:bitwise_and or_:bitwise_or xor:bitwise_xor
    lt:less le:less_equal gt:greater ge:greater_equal eq:equal ne:not_equal
    """.split()  # noqa: SIM905
)
