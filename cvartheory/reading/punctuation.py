"""Says what each comma, line break and bar is, which depends on what stands around it."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import takewhile

from cvartheory.reading.source import ENDS_AN_OPERAND, MOST_DEPTH, STARTS_AN_OPERAND, Piece, Source
from cvartheory.reading.symbols import ADVICE

_WORDS = ("SCOPE", "THEN", "AND", "OR", "ROW", "")  # a comma beside one of these is idle
_LABEL = re.compile(r"\((?:(?:[A-Z]\.?)?\d+(?:\.\d+)*[a-z]?|[a-z])\)(?=(?:[\s.$]|\\\]|\\end\{\w+\*?\})*$)")
_DEPTHS = {"OPEN": 1, "CASES": 1, "CLOSE": -1, "END": -1}
Way = tuple[bool, ...]  # for each bar, whether it opens


def _type(pieces: list[Piece], place: int) -> str:
    return pieces[place].type if 0 <= place < len(pieces) else ""


def _without_gaps(source: Source, pieces: list[Piece]) -> list[Piece]:
    """Between two operands, a wide space is a comma and a new line is "and". Elsewhere they are nothing."""
    kept: list[Piece] = []
    for place, piece in enumerate(pieces):
        after = _type(pieces, place + 1)
        if piece.type != "GAP":
            kept.append(piece)
        elif _type(kept, len(kept) - 1) in ENDS_AN_OPERAND:
            line = takewhile(lambda one: one.type != "GAP", pieces[place + 1 :])
            if after == "SIGN" and all(any(x.type == "RELATION" for x in part) for part in (kept, line)):
                source.ask(piece.start, "a sum that goes on", "a new comparison")
            if after in STARTS_AN_OPERAND:
                kept.append(replace(piece, type="AND" if piece.text == "\n" else "COMMA"))
    return kept


def _with_commas(source: Source, pieces: list[Piece], is_hypothesis: bool) -> list[Piece]:
    """Outside brackets a comma is a LIST and a colon is "then". In kl(p‖q) the bars are a comma."""
    kept, opened = list[Piece](), list[str]()
    for place, piece in enumerate(pieces):
        before, after = _type(kept, len(kept) - 1), _type(pieces, place + 1)
        if _DEPTHS.get(piece.type) == 1:
            opened.append(kept[-1].text.lower() if before == "FUNCTION" else "")
        elif piece.type in _DEPTHS:
            opened[-1:] = []
        elif piece.type == "COMMA":
            if before in _WORDS or after in (*_WORDS, "COMMA", "END", "ELSE"):
                continue
            if piece.text == ("." if opened else ";") and (opened or not is_hypothesis):
                source.refuse(piece.start, f"{piece.text!r} cannot stand here")
            piece = piece if opened else replace(piece, type="LIST")
        elif (piece.type, after) == ("AND", "SCOPE"):
            continue
        elif piece.type == "COLON" and not opened:
            piece = replace(piece, type="THEN")
        elif piece.type == "DOUBLE" or (piece.type == before == "BAR" and opened[-1:] == ["kl"]):
            if opened[-1:] != ["kl"]:
                source.refuse(piece.start, ADVICE["‖"])
            kept, piece = kept[:-1] if piece.type == "BAR" else kept, replace(piece, type="COMMA")
        kept.append(piece)
    return kept


def _ways(pieces: list[Piece], bars: list[int]) -> list[Way]:
    """Up to two ways to pair some bars. One that could close does so if a sign or a bar follows."""
    ways: dict[tuple[int, bool], list[Way]] = {(0, False): [()]}  # by the depth, and the role of the last
    for place in bars:
        before, after = _type(pieces, place - 1), _type(pieces, place + 1)
        further = defaultdict[tuple[int, bool], list[Way]](list)
        for (depth, opened), found in ways.items():
            can_close = depth > 0 and (not opened if before == "BAR" else before in ENDS_AN_OPERAND)
            can_open = not can_close if after in ("SIGN", "BAR") else after in STARTS_AN_OPERAND
            for opens in (False, True):
                if (can_open and depth < MOST_DEPTH) if opens else can_close:
                    further[depth + (1 if opens else -1), opens] += [(*way, opens) for way in found[:2]]
        ways = further
    return ways.get((0, False), [])


def _spelt(source: Source, bars: list[Piece], way: Way) -> str:
    ends = [bar.start for bar in bars[1:]] + [bars[-1].end]
    parts = zip(bars, way, ends, strict=True)
    return "".join((" abs(" if opens else ") ") + source.text[bar.end : end] for bar, opens, end in parts)


def _pair_bars(source: Source, pieces: list[Piece]) -> None:
    """A pair lies inside one pair of brackets, and holds no relation or comma."""
    stretches, around = list[list[int]]([[]]), [0]
    for place, piece in enumerate(pieces):
        if piece.type == "BAR":
            stretches[around[-1]].append(place)
        elif _DEPTHS.get(piece.type) == -1:
            around = around[:-1] or around
        elif piece.type in (*_DEPTHS, "RELATION", "COMMA", "LIST", "SCOPE"):
            around = [*(around if piece.type in _DEPTHS else around[:-1]), len(stretches)]
            stretches.append([])
    for places in filter(None, stretches):
        bars, ways = [pieces[place] for place in places], _ways(pieces, places)
        if not ways:
            source.refuse(
                bars[-1].start, "the bars make no pairs; write abs(x), and `or` between comparisons"
            )
        if len(ways) > 1:
            source.ask(bars[0].start, *(_spelt(source, bars, way) for way in ways[:2]))
        for bar, opens in zip(bars, ways[0], strict=True):
            bar.type = "OPEN" if opens else "CLOSE"


def _without_its_number(source: Source, pieces: list[Piece]) -> list[Piece]:
    """A display may end in a label such as (12), after a full stop, a comma or a wide space."""
    if not (label := _LABEL.search(source.plain)):
        return pieces
    kept = [piece for piece in pieces if piece.start < label.start()]
    marks = [*takewhile(lambda piece: piece.type in ("GAP", "COMMA"), reversed(kept))]
    ends_in_a_stop = bool(kept) and kept[-1].type == "NUMBER" and kept[-1].text.endswith(".")
    is_spaced = ends_in_a_stop or source.text[: label.start()].endswith("  ")
    is_apart = (marks or is_spaced) and _type(kept, len(kept) - len(marks) - 1) in ENDS_AN_OPERAND
    return kept if is_apart else pieces


def punctuated(source: Source, pieces: list[Piece], is_hypothesis: bool) -> list[Piece]:
    pieces = _with_commas(source, _without_gaps(source, _without_its_number(source, pieces)), is_hypothesis)
    _pair_bars(source, pieces)
    return pieces
