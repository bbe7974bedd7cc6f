"""Makes matplotlib's SVG about half the size, and leaves its text alone."""

import re

_TAG = re.compile(r"<[^>]*>")
_PLACE = re.compile(r' (?:x|y|d)="[^"]*"')
_INDENT = re.compile(r"\n *(?=</?(?:g|use|path|defs)\b)")
_NEEDLESS = re.compile(
    r'(?<=^<g) id="[^"]*"| transform="rotate\(-0 [^"]*"|(?<=\'DejaVu Sans\', )[^;"]*(?=sans-serif)'
)
_MARKERS = re.compile(r'<use [^>]*?( style="[^"]*")/>(?:<use [^>]*?\1/>)+')


def _shorter(place: re.Match[str]) -> str:
    """Hundredths of a point are enough."""
    return re.sub(r"(\.\d\d)\d+", r"\1", " " + " ".join(place[0].split()))


def _shorter_tag(tag: re.Match[str]) -> str:
    return _PLACE.sub(_shorter, _NEEDLESS.sub("", tag[0])).replace(": ", ":").replace("; ", ";")


def compact(svg: str) -> str:
    svg = _INDENT.sub("", _TAG.sub(_shorter_tag, svg))
    return _MARKERS.sub(lambda run: f"<g{run[1]}>{run[0].replace(run[1], '')}</g>", svg)
