"""Runs a flat program on many cases, in floats with a bound on their error.

A row of the code is an operation, the register that it sets, and three arguments. Beside its number, a
register may hold a *base*, which is an earlier register, and its distance from that. So 1 − (1 − 1e-110) is
known to 15 digits, and so is the gap between two points of a law that crowd together.
"""

import math

from cvartheory.formulas.intervals import EPS
from cvartheory.interface.checks import Array
from cvartheory.programs import CHOICES, margins
from cvartheory.programs.margins import ONE, UNKNOWN, ZERO, Number, add, divide, is_zero, multiply, negative
from cvartheory.workers.jit import compiled_inline, compiled_without_allocation

# The first four are also the rows at which a run ends. A run that is STUCK has come to no formula yet.
HOLDS, VIOLATED, SKIPPED, OUTSIDE, STUCK, TWIN, BRANCH, MARK, GENE, CONSTANT, PICK = range(11)
AT_MOST, LESS, EQUAL, BOTH, EITHER = range(11, 16)
ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER, ENTROPY, MAXIMUM, MINIMUM = range(16, 24)
NEGATIVE, ABSOLUTE, SQRT, EXP, LOG, FLOOR, CEIL, FACTORIAL, LGAMMA, ERFC, SIN, COS, ATAN, OTHER = range(
    24, 38
)

BASE, DISTANCE, WIDTH = 3, 4, 8  # places in a register, and its length. Register 0 holds the number 1.
TRUTH, SCORE, DEPTH = 0, 1, 2  # places in the register of a condition. A truth of ½ is not known.
_NO_BASE = -1

Based = tuple[Number, int, Number]


@compiled_inline
def _number(r: Array, i: int, start: int = 0) -> Number:
    return r[i, start], r[i, start + 1], r[i, start + 2]


@compiled_inline
def _blur(a: Number) -> tuple[float, float]:
    """Of two numbers, the one with the greater error has the greater blur."""
    return a[2] if a[0] or a[1] else -math.inf, a[1] + EPS * abs(a[0])


@compiled_without_allocation
def _difference(r: Array, i: int, j: int) -> Number:
    """Where digits cancel, it follows the bases of both registers until they meet."""
    best, apart = add(_number(r, i), negative(_number(r, j))), ZERO
    while best[1] > 1e-13 * abs(best[0]):
        if i == j:
            found = apart
        else:
            if r[j, BASE] != _NO_BASE and (j > i or r[i, BASE] == _NO_BASE):
                apart, j = add(apart, negative(_number(r, j, DISTANCE))), int(r[j, BASE])
            elif r[i, BASE] != _NO_BASE:
                apart, i = add(apart, _number(r, i, DISTANCE)), int(r[i, BASE])
            else:
                break
            if i == j or r[i, 1] or r[j, 1]:
                continue
            found = add(add(_number(r, i), negative(_number(r, j))), apart)
        if found[1] == 0 or margins.in_scale(found, best[2])[1] < best[1]:
            best = found
        if i == j:
            break
    return best


@compiled_inline
def _near_one(value: Number, excess: Number) -> Based:
    return value, _NO_BASE if math.isnan(excess[0]) else 0, excess


@compiled_without_allocation
def _ratio(r: Array, i: int, j: int) -> Based:
    ratio = divide(_number(r, i), _number(r, j))
    is_near = ratio[2] == 0 and abs(ratio[0] - 1) < 0.01
    return _near_one(ratio, divide(_difference(r, i, j), _number(r, j)) if is_near else UNKNOWN)


@compiled_without_allocation
def _power(r: Array, i: int, j: int) -> Based:
    x, n = _number(r, i), _number(r, j)
    if margins.is_whole(n) and abs(n[0]) <= (8 if x[0] > x[1] > 0 else 1e15):
        return margins.whole_power(x, n[0]), _NO_BASE, ZERO
    if n == (0.5, 0.0, 0.0) or (is_zero(x) and n[0] > n[1]):
        return margins.sqrt(x), _NO_BASE, ZERO
    log = multiply(n, margins.log(x, _difference(r, i, 0)))
    return _near_one(margins.exp(log), margins.expm1(log))


@compiled_without_allocation
def _of_two(operation: int, r: Array, i: int, j: int) -> Based:
    a, b = _number(r, i), _number(r, j)
    if operation == ADD:
        return (add(a, b), i, b) if _blur(a) >= _blur(b) else (add(a, b), j, a)
    if operation == SUBTRACT:
        return _difference(r, i, j), i, negative(b)
    if operation == MULTIPLY:
        return multiply(a, b), _NO_BASE, ZERO
    if operation == DIVIDE:
        return _ratio(r, i, j)
    if operation == POWER:
        return _power(r, i, j)
    if operation == ENTROPY:
        if not (a[0] > a[1] and b[0] > b[1]):
            return ZERO if is_zero(a) and b[0] >= b[1] else UNKNOWN, _NO_BASE, ZERO
        ratio, base, excess = _ratio(r, i, j)
        return multiply(a, margins.log(ratio, excess if base == 0 else add(ratio, negative(ONE)))), -1, ZERO
    gap = _difference(r, i, j)
    if abs(gap[0]) < gap[1]:  # either may be the one
        blur = (0.0, abs(gap[0]) + gap[1], gap[2])
        return add(a, blur), i, blur
    return (a, i, ZERO) if (gap[0] > 0) == (operation == MAXIMUM) else (b, j, ZERO)


@compiled_without_allocation
def _of_one(operation: int, r: Array, i: int) -> Based:
    a, value = _number(r, i), UNKNOWN
    x, radius = margins.in_scale(a, 0.0)
    if operation == EXP:
        return _near_one(margins.exp(a), margins.expm1(a))
    if operation == NEGATIVE:
        value = negative(a)
    elif operation == ABSOLUTE:
        value = abs(a[0]), a[1], a[2]
    elif operation == SQRT:
        value = margins.sqrt(a)
    elif operation == LOG:
        value = margins.log(a, _difference(r, i, 0))
    elif operation == FLOOR:
        value = margins.floor(a)
    elif operation == CEIL:
        value = negative(margins.floor(negative(a)))
    elif operation == FACTORIAL:
        value = margins.factorial(a)
    elif operation == LGAMMA:
        value = margins.lgamma(a)
    elif operation == ERFC:
        value = margins.erfc(a)
    elif operation != OTHER:
        near = math.sin(x) if operation == SIN else math.cos(x) if operation == COS else math.atan(x)
        value = margins.from_library(near, 1.0, radius)
    return value, _NO_BASE, ZERO


@compiled_without_allocation
def _relation(operation: int, r: Array, small: int, large: int) -> Number:
    """Its truth, its score as `Relation.score` has it, and the size of the log of its larger side.

    The score errs low, or a climb would seek out the cases at which rounding flatters it most.
    """
    a, b, gap = _number(r, small), _number(r, large), _difference(r, large, small)
    truth = 0.5
    if abs(gap[0]) > gap[1]:
        truth = 1.0 if gap[0] > 0 and operation != EQUAL else 0.0
    elif is_zero(gap):
        truth = 0.0 if operation == LESS else 1.0
    depth = abs(margins.log_size(b[0], b[2]))
    if a[0] * b[0] > 0 and abs(a[0]) > a[1] and abs(b[0]) > b[1]:
        ratio = margins.log_size(a[0] / b[0], a[2] - b[2])
        score = abs(ratio) if operation == EQUAL else ratio if a[0] > 0 else -ratio
        score -= a[1] / (abs(a[0]) - a[1]) + b[1] / (abs(b[0]) - b[1]) if truth else 0.0
    elif gap[0] == 0:
        score = math.inf if truth == 0 else -math.inf
    else:
        size = margins.log_size(gap[0], gap[2])
        failing = max(size, 0) + math.log1p(math.exp(-abs(size)))
        score = failing if gap[0] < 0 or operation == EQUAL else -1e6 - size
    return truth, score, depth


@compiled_inline
def _joined(operation: int, a: Number, b: Number) -> Number:
    """Both count by the worse, and either by the better."""
    is_worse = a[TRUTH] < b[TRUTH] or (a[TRUTH] == b[TRUTH] and a[SCORE] > b[SCORE])
    return a if is_worse == (operation == BOTH) else b


@compiled_without_allocation
def _ends(r: Array, arguments: Array, ends: Array) -> None:
    for k in range(len(arguments)):
        x, radius = margins.in_scale(_number(r, arguments[k]), 0.0)
        radius += 2 * EPS * abs(x) if radius else 0.0
        ends[k, 0], ends[k, 1] = x - radius, x + radius


@compiled_inline
def _store(r: Array, i: int, based: Based) -> None:
    (r[i, 0], r[i, 1], r[i, 2]), r[i, BASE], (r[i, 4], r[i, 5], r[i, 6]) = based


@compiled_without_allocation
def _run(code: Array, lists: Array, constants: Array, genes: Array, r: Array, at: int, out: Array) -> int:
    """From a row to the one at which it can go no further."""
    while True:
        operation, target, a, b, c = code[at, 0], code[at, 1], code[at, 2], code[at, 3], code[at, 4]
        if operation <= TWIN:
            return at
        if operation == BRANCH:
            if r[a, TRUTH] == 0.5:
                return at
            out[0], out[1], at = r[a, SCORE], r[a, DEPTH], b if r[a, TRUTH] else c
            continue
        if operation == MARK:
            out[2 + b], at = out[2 + b] + math.sqrt(c) * margins.in_scale(_number(r, a), 0.0)[0], at + 1
            continue
        if operation >= NEGATIVE:
            found = _of_one(operation, r, a)
        elif operation >= ADD:
            found = _of_two(operation, r, a, b)
        elif operation >= BOTH:
            found = _joined(operation, _number(r, a), _number(r, b)), _NO_BASE, ZERO
        elif operation >= AT_MOST:
            found = _relation(operation, r, a, b), _NO_BASE, ZERO
        elif operation == GENE:  # a decimal, which is a float if it is a multiple of 1/16
            x = genes[a]
            radius = 0.0 if abs(x) < 1e12 and x * 16 == x * 16 // 1 else 4 * EPS * abs(x)
            found = margins.made(x, radius, 0.0), _NO_BASE, ZERO
        elif operation == CONSTANT:
            found = margins.made(constants[a, 0], constants[a, 1], constants[a, 2]), _NO_BASE, ZERO
        else:
            picked = lists[a + int(r[c, 0]) * b // CHOICES]
            found = _number(r, picked), picked, ZERO
        if math.isnan(found[0][0]):
            return at
        _store(r, target, found)
        at += 1


@compiled_without_allocation
def advance(
    program: tuple[Array, Array, Array],
    genes: Array,
    registers: Array,
    firsts: Array,
    at: Array,
    out: Array,
    twins: tuple[Array, Array, Array],
) -> None:
    """Take each case as far as it goes. Its registers start at `firsts`, and `at` is its row of the code.

    A case that comes to a twin leaves its arguments in `ends`, and finds the answer in `results` next time.
    `out` receives the score, the depth and the marks.
    """
    (code, lists, constants), (ends, sizes, results) = program, twins
    for j in range(len(at)):
        r = registers[firsts[j] :]
        if sizes[j] > 0 and abs(results[j, 0]) + abs(results[j, 1]) < math.inf:
            low, high = results[j, 0], results[j, 1]
            radius = (high - low) / 2 + (EPS * abs(high) if low < high else 0.0)
            _store(r, code[at[j], 1], (margins.made((low + high) / 2, radius, results[j, 2]), _NO_BASE, ZERO))
            at[j] += 1
        elif sizes[j]:  # it has ended, or the twin had no answer
            sizes[j] = -1
            continue
        at[j], sizes[j] = _run(code, lists, constants, genes[j], r, at[j], out[j]), -1
        if code[at[j], 0] == TWIN:
            first, sizes[j] = code[at[j], 2], code[at[j], 3]
            _ends(r, lists[first : first + sizes[j]], ends[j])
