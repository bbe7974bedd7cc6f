"""What a claim receives: named inputs, each an enclosure or a tuple of them."""

from collections.abc import Iterable
from typing import Any, ClassVar, Self, TypeVar

from cvartheory.arithmetic.balls import current
from cvartheory.arithmetic.enclosure import Enclosure, enclosing, rational, value
from cvartheory.arithmetic.rationals import Values, key, show, to_json
from cvartheory.formulas.lists import is_on_arrays, is_symbol_list, is_written
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.terms import Term
from cvartheory.kernel.work import Undecided

_Kind = TypeVar("_Kind", bound="Case")
KINDS: dict[str, type["Case"]] = {}  # each class of case by its name, for certificates


def lifted(inner: Any) -> Any:
    if is_symbol_list(inner):
        return inner
    if type(inner) is tuple:
        return tuple(map(lifted, inner))
    return enclosing(inner if type(inner) is Rational else value(inner))


def exact_input(name: str, given: object) -> object:
    if type(given) is not Enclosure and isinstance(given, Iterable) and not isinstance(given, str):
        return tuple(exact_input(name, item) for item in given)
    if (number := rational(given)) is None:
        raise BadInput(f"{name} must be rational, got {Enclosure(given)!r}")
    return number


def symbolic_input(given: Any) -> object:
    return (
        given
        if is_symbol_list(given) or not isinstance(given, Iterable) or isinstance(given, str)
        else (*given,)
    )


class Case:
    """One choice of a claim's inputs. Each input is an attribute, as in ``case.x``."""

    _inputs: ClassVar[tuple[str, ...]] = ()  # that `replace` may add to those of the family

    _run = 0  # the serial number of the run of a claim in which it was made

    def __init_subclass__(cls) -> None:
        KINDS.setdefault(cls.__name__, cls)

    def __init__(self, values: Values) -> None:
        self._values, self._run = values, current.get().serial

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._values:
            known = sorted({*self._values, *(item for item in dir(type(self)) if not item.startswith("_"))})
            raise AttributeError(f"this case has no {name!r}; it has {', '.join(known)}")
        vars(self)[name] = found = lifted(self._values[name])
        return found

    @classmethod
    def _checked(cls, values: Values, changed: Values) -> Values:
        """The inputs in the form that the quantities need. It raises if they have no meaning."""
        return values

    def _check_on_arrays(self, changed: Iterable[str]) -> None:
        """The same for symbols, by comparisons."""

    def replace(self, **inputs: object) -> Self:
        """The same case with other rational inputs, such as ``case.replace(alpha=1)``.

        The inputs must keep their meaning: a support stays in order, probabilities sum to 1, and so on. They
        may leave the region of the claim's family, as ``case.replace(c=case.cvar)`` does.
        """
        for name in inputs:
            if name not in self._values and name not in self._inputs:
                known = ", ".join(dict.fromkeys([*self._values, *self._inputs]))
                raise BadInput(f"replace takes the inputs of this case, {known}, and {name!r} is not one")
        if self._inputs and current.get().tracer.has_symbols:
            symbols = {name: symbolic_input(given) for name, given in inputs.items()}
            if has_symbols(self) or is_on_arrays(*symbols.values()):
                return symbolic_case(type(self), self._values | symbols, symbols)
        changed = {name: exact_input(name, given) for name, given in inputs.items()}
        new = type(self)(self._checked(self._values | changed, changed))
        kept = self._values.keys() - changed.keys()  # one that is in doubt stays so
        vars(new).update({name: number for name, number in vars(self).items() if name in kept})
        return new

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Case) or type(other) is not type(self):
            return False
        if other._values.keys() != self._values.keys():
            return False
        return other is self or all(getattr(self, name) == getattr(other, name) for name in self._values)

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __getstate__(self) -> object:
        if has_symbols(self):
            raise Undecided("the claim pickles a number, and a proof cannot follow it there")
        return vars(self)

    def __hash__(self) -> int:
        """In a claim, one run never finds what another has cached, which may have a lower precision."""
        return hash(self._run or key(dict(sorted(self._values.items()))))

    def __repr__(self) -> str:
        if has_symbols(self):
            return current.get().tracer.text()
        return f"{type(self).__name__}({show(to_json(self._values))})"


KINDS["Case"] = Case


def inputs_of(case: Case) -> Values:
    return case._values  # noqa: SLF001


def has_symbols(case: Case) -> bool:
    """Whether the case is one that a claim is traced on."""
    inputs = inputs_of(case).values()
    return Term in map(type, inputs) or is_written(*inputs) or is_on_arrays(*inputs)


def checked_case(kind: type[_Kind], values: Values) -> _Kind:
    """A case from inputs that no family has drawn. It raises if they have no meaning."""
    return kind(kind._checked(values, values))  # noqa: SLF001


def symbolic_case(kind: type[_Kind], values: Values, changed: Values) -> _Kind:
    """In a formula, its quantities check their inputs when they get numbers."""
    case = kind(values)
    if current.get().tracer.on_arrays:
        case._check_on_arrays(changed)  # noqa: SLF001
    return case
