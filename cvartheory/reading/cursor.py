"""A place in LaTeX, which moves on by patterns and by the arguments of commands."""

import re

from cvartheory.reading.source import MOST_DEPTH, TOO_DEEP, Source
from cvartheory.reading.symbols import ARGUMENTS, COMMAND

Span = tuple[int, int]


def group_end(text: str, opening: int, closer: str = "}") -> int | None:
    """The place after the brace that closes the group here, or after the ] that closes an option."""
    depth = 0
    for found in re.compile(r"\\.|[{}\]]", re.DOTALL).finditer(text, opening + 1):
        if found[0] == closer and depth == 0:
            return found.end()
        depth += {"{": 1, "}": -1}.get(found[0], 0)
    return None


class Cursor:
    """It reads from `at` up to `end`."""

    def __init__(self, source: Source) -> None:
        self.source, self.text, self.at, self.end = source, source.plain, 0, len(source.plain)

    def sees(self, pattern: str) -> re.Match[str] | None:
        return re.compile(pattern, re.DOTALL).match(self.text, self.at, self.end)

    def take(self, pattern: str) -> re.Match[str] | None:
        if found := self.sees(pattern):
            self.at = found.end()
        return found

    def _enclosed(self, closer: str) -> Span:
        if (end := group_end(self.text, start := self.at - 1, closer)) is None or end > self.end:
            self.source.refuse(start, "a bracket is not closed")
        self.at = end
        return start + 1, end - 1

    def option(self) -> Span | None:
        return self._enclosed("]") if self.take(r"\s*\[") else None

    def argument(self, depth: int = 0) -> Span:
        """As TeX takes it: a group, one character, or one command with its own arguments."""
        if self.take(r"\s*\{"):
            return self._enclosed("}")
        if not (found := self.take(rf"\s*({COMMAND}|[^\s}}])")):
            self.source.refuse(self.at, "an argument is missing")
        if depth > MOST_DEPTH:
            self.source.refuse(self.at, TOO_DEEP)
        if found[1] == r"\sqrt":
            self.option()
        for _ in range(ARGUMENTS.get(found[1][1:], 0)):
            self.argument(depth + 1)
        return found.start(1), self.at
