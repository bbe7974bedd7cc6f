"""Makes matplotlib's SVG about half the size, and leaves its text alone."""

import re
from functools import partial

_TAG = re.compile(r"<[^>]*>")
_PLACE = re.compile(r' (?:x|y|d)="[^"]*"')
_INDENT = re.compile(r"\n *(?:(?=</?(?:g|use|path|defs|text|tspan)\b)|<!--.*?-->)")
_NEEDLESS = re.compile(
    r'(?<=^<g) id="[^"]*"| transform="rotate\(-0 [^"]*"|(?<=\'DejaVu Sans\', )[^;"]*(?=sans-serif)'
)
_ID = re.compile(r'(?<=["#])[mp][0-9a-f]{10}(?=[")])')
_MARKERS = re.compile(r'<use [^>]*?( style="[^"]*")/>(?:<use [^>]*?\1/>)+')


def _shorter(place: re.Match[str]) -> str:
    """Hundredths of a point are enough, and the commands of a path need no spaces."""
    return re.sub(r"(\.\d\d)\d+| ?([MLCz]) ", r"\1\2", " " + " ".join(place[0].split()))


def _shorter_tag(ids: dict[str, str], tag: re.Match[str]) -> str:
    renamed = _ID.sub(lambda id: ids.setdefault(id[0], f"i{len(ids)}"), tag[0])
    return (
        _PLACE.sub(_shorter, _NEEDLESS.sub("", renamed.replace(" xlink:href=", " href=")))
        .replace(": ", ":")
        .replace("; ", ";")
    )


def _grouped(markers: re.Match[str]) -> str:
    """Markers of one style, with each place once."""
    places = dict.fromkeys(_TAG.findall(markers[0].replace(markers[1], "")))
    return f"<g{markers[1]}>{''.join(places)}</g>"


def compact(svg: str) -> str:
    svg = _INDENT.sub("", _TAG.sub(partial(_shorter_tag, {}), svg))
    return _MARKERS.sub(_grouped, svg)
