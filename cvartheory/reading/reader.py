"""Makes terms of a parsed text. Each rule of the grammar has a function with the rule's name."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, NamedTuple, NoReturn, TypeVar

from lark import Tree

from cvartheory.formulas.logic import CONDITIONS
from cvartheory.kernel.terms import Term
from cvartheory.reading.grammar import span
from cvartheory.reading.source import Source

_Rule = TypeVar("_Rule", bound=Callable[..., Term])
_RULES: dict[str, Callable[..., Term]] = {}
_MOST_PARTS, _MOST_DEFINITIONS = 50_000, 5  # that are read in all, and that use one another


def rule(function: _Rule) -> _Rule:
    _RULES[function.__name__.strip("_")] = function
    return function


def is_condition(term: Term) -> bool:
    return is_condition(term.arguments[1]) if term.operation == "if" else term.operation in CONDITIONS


class Definition(NamedTuple):
    source: Source
    parameters: tuple[str, ...]
    body: Tree


@dataclass
class Shared:
    """What the texts of one lemma have in common, and what reading them finds."""

    constants: Mapping[str, Term]
    definitions: Mapping[str, Definition]
    indices: Mapping[str, frozenset[str]]  # the letters in the subscript of each name
    named: Collection[str] = ()  # the variables that hypotheses are about
    kinds: dict[str, bool] = field(default_factory=dict)  # whether a variable was declared an integer
    counts: set[str] = field(default_factory=set)  # the variables that are integers unless declared real
    listed: set[str] = field(default_factory=set)  # those that follow "integers", after its first name
    with_zero: set[str] = field(default_factory=set)  # those in a set that not all authors start at 0
    parts: Iterator[int] = field(default_factory=count)


@dataclass(frozen=True)
class Reader:
    """`bound` has the indices and the parameters that are in force, and `using` the definitions."""

    source: Source
    shared: Shared
    is_hypothesis: bool = False
    bound: Mapping[str, Term] = field(default_factory=dict)
    using: tuple[str, ...] = ()

    def words(self, first: Any, last: Any = None) -> str:
        """The text from one tree or token to another. It has every brace that it needs."""
        text = self.source.text[span(first)[0] : span(first if last is None else last)[1]].rstrip("^")
        unclosed = text.count("{") - text.count("}")
        return "{" * -unclosed + text + "}" * unclosed

    def refuse(self, tree: Any, problem: str) -> NoReturn:
        self.source.refuse(span(tree)[0], problem)

    def ask(self, tree: Any, one: str, other: str) -> NoReturn:
        self.source.ask(span(tree)[0], one, other)

    def term(self, tree: Tree) -> Term:
        if next(self.shared.parts) > _MOST_PARTS:
            self.refuse(tree, f"with its definitions written out, it has over {_MOST_PARTS:,} parts")
        return _RULES[tree.data](self, *tree.children)

    def number(self, tree: Tree) -> Term:
        if is_condition(term := self.term(tree)):
            self.refuse(tree, "this must be a number and not a comparison")
        return term

    def condition(self, tree: Tree) -> Term:
        if not is_condition(term := self.term(tree)):
            self.refuse(tree, "this must be a comparison such as x <= 1")
        return term

    def binding(self, name: str, term: Term) -> "Reader":
        return replace(self, bound={**self.bound, name: term})

    def defined(self, token: Any, name: str, *arguments: Term) -> Term:
        """The body of a definition, at these arguments."""
        if name not in self.shared.definitions:
            self.refuse(token, f"{self.words(token)} needs a hypothesis of its own that defines it")
        source, parameters, body = self.shared.definitions[name]
        if name in self.using or len(self.using) >= _MOST_DEFINITIONS:
            self.refuse(
                token, f"{name} is defined by itself, or through over {_MOST_DEFINITIONS} definitions"
            )
        if len(arguments) != len(parameters):
            self.refuse(token, f"{name} got the wrong number of arguments")
        bound = dict(zip(parameters, arguments, strict=True))
        return replace(self, source=source, bound=bound, using=(*self.using, name)).number(body)


def is_a(tree: Any, *rules: str) -> bool:
    return isinstance(tree, Tree) and tree.data in rules


def opening(tree: Any) -> str | None:
    """The first bracket, if the tree is in brackets. It is empty for invisible ones."""
    return str(tree.children[0]) if is_a(tree, "brackets") else None


def items(brackets: Any) -> list[Any]:
    return brackets.children[1:-1:2]


def unbraced(tree: Any) -> Any:
    while opening(tree) == "" and len(items(tree)) == 1:
        tree = tree.children[1]
    return tree
