"""A proof as numbered paragraphs. Each follows one chain of steps, and cites the others that it needs."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.prover.explaining.phrases import LONG, asked, listed, place, plainly
from cvartheory.prover.explaining.sentences import SENTENCES
from cvartheory.prover.tactics.paving import Paving
from cvartheory.prover.tactics.tree import Node

_MOST_PARAGRAPHS, _MOST_CITED = 40, 4
_METHODS = {
    "interval": "intervals",
    "taylor": "the mean value theorem",
    "series": "Taylor's formula",
    "signs": "the signs of coefficients",
}
_ROUTINE = {*_METHODS, "split", "simplify", "choose", "scale"}
_QUIET = {"choose", "scale", "integers", "unfold", "between", "rescale", "remainder", "forget", "bound"}
_QUIET |= {"combine", "use", "telescope", "endless"}


def _is_routine(one: Node) -> bool:
    """If it is not, it may become so, since one rule can often do what the search did in several steps."""
    if all(step[0] in _ROUTINE for step in one.steps()):
        return True
    return one.take(("signs",))


def _is_equality(one: Node) -> bool:
    goal, box = one.task
    return not goal[-1].strict and plainly(goal[-1].term, box) == "0"


def _methods(nodes: list[Node], pieces: bool = True) -> str:
    """How some routine tasks are proved."""
    rules = Counter(step[0] for one in nodes for step in one.steps())
    count = len(nodes) + rules["split"]
    methods = listed(words for rule, words in _METHODS.items() if rules[rule])
    return f"by {methods}" + (f" on {count:,} pieces" if count > 1 and pieces else "")


def _pieces(one: Node) -> Iterator[Node]:
    waiting = [one]
    while waiting:
        part = waiting.pop()
        if part.step[0] == "split":
            waiting += reversed(part.children)
        else:
            yield part


class _Paragraph:
    """`cited` has the tasks that get paragraphs of their own, and `labels` those of the whole outline."""

    def __init__(self, label: str, labels: dict[object, str]) -> None:
        self.label, self.labels = label, labels
        self.cited: list[tuple[str, Node]] = []
        self._explained: set[Node] = set()

    def why(self, one: Node) -> str:
        self._explained.add(one)
        if _is_routine(one):
            return _methods([one])
        while one.step[0] == "choose":
            one = one.children[0]
        key = asked(one.task, scope=True), one.task.goal
        if key not in self.labels:
            self.labels[key] = f"{self.label}.{len(self.cited) + 1}"
            self.cited.append((self.labels[key], one))
        return f"by ({self.labels[key]})"

    def _split(self, one: Node) -> str:
        pieces, whole = [*_pieces(one)], one.task.box
        hard = [piece for piece in pieces if len(pieces) <= 3 or not _is_routine(piece)]
        sentences = []
        for piece in hard[:_MOST_CITED]:
            places = (place(name, side) for name, side in piece.task.box.items() if side != whole[name])
            sentences.append(f"For {listed(places)} it holds {self.why(piece)}.")
        if len(hard) > _MOST_CITED:
            sentences.append(f"The certificate has the steps for {len(hard) - _MOST_CITED:,} more pieces.")
        if easy := [piece for piece in pieces if piece not in set(hard)]:
            sentences.append(f"Elsewhere it holds {_methods(easy)}.")
        return " ".join(sentences)

    def _ending(self, one: Node) -> str:
        goal, box = one.task
        if _is_equality(one):
            return "The two sides are equal."
        shown = plainly(goal[0].term, box, in_factors=True)
        by_algebra = len(goal) == 1 and one.step[0] in ("signs", "scale")
        if by_algebra and shown not in (LONG, plainly(goal[0].term, box)):
            return f"The difference is {shown}, which has the right sign {self.why(one)}."
        return f"This holds {self.why(one)}."

    def sentences(self, one: Node | None) -> Iterator[str]:
        """The goal is stated again before a step that needs it to be followed."""
        assert one is not None
        is_root = "." not in self.label
        yield f"Show {asked(one.task, as_it_is=is_root, scope=True)}."
        stated = asked(one.task)
        while one is not None:
            if not f"{self.label}.".startswith(f"{self.labels.setdefault(one, self.label)}."):
                yield f"This leaves {asked(one.task)}, which ({self.labels[one]}) reaches too, and proves."
                return
            ends, (rule, *settings) = _is_routine(one), one.step
            is_quiet = rule == "simplify" or (rule in _QUIET and not ends)
            is_news = not is_quiet and asked(one.task) != stated and not _is_equality(one)
            if is_news and LONG not in (stated := asked(one.task)):
                yield f"This leaves {stated}."
            if ends and not is_quiet:
                yield self._ending(one)
                return
            if rule == "split":
                yield self._split(one)
                return
            words, rest = SENTENCES[rule](one, self.why, *settings)
            yield words
            tasks = one.children[1:] if rule == "scale" else one.children
            others = [x for x in tasks if x is not rest and x not in self._explained]
            if needed := [self.why(x) for x in others if not _is_routine(x)]:
                yield f"That step is allowed {listed(needed)}."
            one = rest


def _paragraphs(roots: list[Node]) -> Iterator[str]:
    labels: dict[object, str] = {}
    waiting = [(str(i), root) for i, root in enumerate(roots, 1)][::-1]
    while waiting:
        label, one = waiting.pop()
        paragraph = _Paragraph(label, labels)
        yield f"({label}) " + " ".join(filter(None, paragraph.sentences(one)))
        waiting += reversed(paragraph.cited)


def _outline(results: list[Node], others: list[Node]) -> str:
    easy = [one for one in others if _is_routine(one)]
    hard = [one for one in others if not _is_routine(one)]
    shown = results[:_MOST_CITED] + hard[:_MOST_CITED]
    lines = [*islice(_paragraphs(shown), _MOST_PARAGRAPHS + 1)]
    if len(lines) > _MOST_PARAGRAPHS or len(shown) < len(results) + len(hard):
        lines[_MOST_PARAGRAPHS:] = ["The outline ends here. The certificate has all the steps."]
    if easy:
        parts = "other parts" if hard else "parts"
        lines.append(f"The {parts} of the formula have values, {_methods(easy, pieces=False)}.")
    return "\n".join(lines) or "The two sides are fixed numbers, and their enclosures settle it."


def outline(paving: Paving) -> str:
    """The claim's comparisons come first, and then what gives its parts their values."""
    results = [root for root in paving.roots if root.task.goal in paving.results]
    others = [root for root in paving.roots if root.task.goal not in paving.results]
    return Evaluation().run(rounding, _outline, results, others)
