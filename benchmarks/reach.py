"""`make bench`: how many true inequalities our prover proves, beside the solvers z3 and cvc5."""

from functools import partial

import cvartheory as ct
from benchmarks import smt
from benchmarks.counting_lemmas import COUNTING
from benchmarks.further_lemmas import FURTHER
from benchmarks.lemmas import lemma
from benchmarks.printed_lemmas import PRINTED
from benchmarks.vector_lemmas import PINSKER, VECTORS

SECONDS = 10


def _in_text(text: str) -> list[bool]:
    one = lemma(text)
    return [
        one.prove(SECONDS).verdict == "proved",
        *(smt.proves(name, *one, SECONDS) for name in ("z3", "cvc5")),
    ]


def _about_vectors(name: str) -> list[bool]:
    """They are not put to the solvers."""
    family, function = (VECTORS | PINSKER)[name]
    return [ct.prove(ct.claim("vectors", over=family)(function), SECONDS).verdict == "proved", False, False]


def main() -> None:
    printed = {name: partial(_in_text, text) for name, text in PRINTED.items()}
    sets = {"not chosen by us": printed | {name: partial(_about_vectors, name) for name in PINSKER}}
    for kind, texts in FURTHER.items():
        sets[kind] = {f"`{text.partition(' | ')[0]}`": partial(_in_text, text) for text in texts}
    sets["vectors"] = {name: partial(_about_vectors, name) for name in VECTORS}
    print("| inequalities | in all | ours | z3 | cvc5 | those that we fail on |")
    print("| --- | ---: | ---: | ---: | ---: | --- |")
    for kind, trials in sets.items():
        results = {name: trial() for name, trial in trials.items()}
        counts = " | ".join(str(sum(column)) for column in zip(*results.values(), strict=True))
        failures = "; ".join(name for name, (ours, *_) in results.items() if not ours)
        print(f"| {kind} | {len(results)} | {counts} | {failures} |", flush=True)
    print("\n| inequalities | in all | ours | those that we fail on |\n| --- | ---: | ---: | --- |")
    for kind, texts in COUNTING.items():  # most have a sum or a factorial, which the solvers are not given
        failed = [f"`{text}`" for text in texts if lemma(text).prove(SECONDS).verdict != "proved"]
        print(f"| {kind} | {len(texts)} | {len(texts) - len(failed)} | {'; '.join(failed)} |", flush=True)


if __name__ == "__main__":
    main()
