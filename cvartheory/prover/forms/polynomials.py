"""A term as a ratio of polynomials in its *atoms*, which are its variables and its parts such as log(x).

Atoms that are powers of one thing become powers of one atom, as exp(x/2) and exp(x) do, or √x and x.
"""

from collections import defaultdict
from functools import reduce

from cvartheory._limits import check_limits
from cvartheory.arithmetic.balls import Polynomial, Polynomials, Rational, Undecided
from cvartheory.arithmetic.functions.exponential import EXP, raised
from cvartheory.arithmetic.functions.trigonometric import COS, SIN
from cvartheory.arithmetic.operations import ONE, add, divide, multiply, subtract
from cvartheory.arithmetic.terms import CONSTANT, VARIABLE, Term, as_term, node
from cvartheory.formulas.algebra import (
    NOUGHT,
    RATIONAL,
    SAFE,
    UNIT,
    Quotient,
    Ratio,
    built,
    combined,
    is_rational,
    lowest,
)
from cvartheory.formulas.digests import label

_HIGHEST = 60  # power of a common atom


def as_power(atom: Term) -> tuple[Term, Rational]:
    """A base and an exponent. The base of exp(c·m) is exp(m), for a rational c."""
    if exponent := getattr(atom.operation, "exponent", None):
        return atom.arguments[0], exponent
    if atom.operation is EXP:
        (x,) = atom.arguments
        if is_rational(x):
            return node(EXP, 1), x.leaf
        if x.operation is multiply and is_rational(x.arguments[0]):
            return node(EXP, x.arguments[1]), x.arguments[0].leaf
    return atom, ONE


def power_of(atom: Term, exponent: Rational) -> Term:
    """For a positive exponent."""
    base, own = as_power(atom)
    if base.operation is EXP:
        return node(EXP, built(multiply, own * exponent, base.arguments[0]))
    return raised(base, own * exponent)


def written(polynomial: Polynomial, atoms: list[Term]) -> Term:
    """The term of a polynomial, with its positive monomials first."""
    total = NOUGHT
    for exponents, c in sorted(polynomial.terms(), key=lambda pair: pair[1] < 0):
        check_limits()
        monomial = UNIT if abs(c) == 1 else as_term(abs(c))
        for atom, k in zip(atoms, exponents, strict=False):
            if k:
                factor = power_of(atom, Rational(k))
                monomial = factor if monomial is UNIT else node(multiply, monomial, factor)
        total = built(add if c > 0 else subtract, total, monomial)
    return total


def ratio_term(ratio: Quotient) -> Term:
    return built(divide, written(ratio.top, ratio.atoms), written(ratio.bottom, ratio.atoms))


def _skeleton(term: Term, found: dict[Term, None]) -> None:
    """Add the term's parts outside its atoms, and inside its roots, each after those that it needs."""
    waiting = [term]
    while waiting:
        part = waiting[-1]
        inside = part.arguments if part.operation in RATIONAL or is_root(part) else ()
        if missing := [one for one in inside if one not in found]:
            waiting += missing
        else:
            found[waiting.pop()] = None


def is_root(part: Term) -> bool:
    return getattr(part.operation, "exponent", None) is not None


def _rank(atom: Term) -> tuple[int, str]:
    base, _ = as_power(atom)
    if base.operation == VARIABLE:
        return 0, base.leaf
    return 2 if base.operation == CONSTANT else 1, label(atom)


def _is_atom(part: Term) -> bool:
    return part.operation not in RATIONAL and not is_rational(part)


def _common(atoms: list[Term]) -> dict[Term, tuple[Term, int]]:
    """Each atom as a whole power of an atom that it shares with others."""
    families = defaultdict(list)
    for atom in atoms:
        families[as_power(atom)[0]].append(atom)
    found = {}
    for base, members in families.items():
        exponents = [as_power(atom)[1] for atom in members]
        unit = reduce(Rational.gcd, exponents if base.operation is EXP else [ONE, *exponents])
        for atom, exponent in zip(members, exponents, strict=True):
            shares = max(exponents) / unit <= _HIGHEST
            found[atom] = (power_of(base, unit), int(exponent / unit)) if shares else (atom, 1)
    return found


def _reduced(polynomial: Polynomial, left: Polynomial, right: Polynomial) -> Polynomial:
    """With the monomial `left` replaced by `right`, until it divides no term."""
    while True:
        check_limits(len(polynomial))
        times, rest = divmod(polynomial, left)
        if times.is_zero():
            return polynomial
        polynomial = times * right + rest


def in_atoms(term: Term) -> Quotient:
    """It uses that (ⁿ√b)ⁿ = b and sin² = 1 − cos². The bottom is not 0 wherever the term has a value."""
    parts: dict[Term, None] = {}
    _skeleton(term, parts)
    common = _common([*filter(_is_atom, parts)])
    atoms = sorted(dict.fromkeys(atom for atom, _ in common.values()), key=_rank)
    ring = Polynomials.get(("z", len(atoms) + 1), "lex")
    one, letters = ring.constant(1), dict(zip(atoms, ring.gens(), strict=False))
    ratios: dict[Term, Ratio] = {}
    for part in parts:
        check_limits()
        if part in common:
            atom, k = common[part]
            ratios[part] = Ratio(letters[atom] ** k, one)
        elif part.operation == CONSTANT:
            ratios[part] = Ratio(one * part.leaf, one)
        else:
            ratios[part] = combined(part, ratios[part.arguments[0]], ratios[part.arguments[1]], SAFE)

    top, bottom = ratios[term]
    for atom in sorted(atoms, key=lambda atom: -len(atom.parts())):  # a root before those inside it
        base, exponent = as_power(atom)
        if is_root(atom) and exponent.p == 1 and not _is_atom(base) and ratios[base].bottom.is_one():
            relation = letters[atom] ** int(exponent.q), ratios[base].top
        elif atom.operation is SIN and (cosine := node(COS, *atom.arguments)) in letters:
            relation = letters[atom] ** 2, one - letters[cosine] ** 2
        else:
            continue
        top, bottom = _reduced(top, *relation), _reduced(bottom, *relation)
    if bottom.is_zero():
        raise Undecided("the formula divides by zero")
    return Quotient(*lowest(top, bottom), atoms)
