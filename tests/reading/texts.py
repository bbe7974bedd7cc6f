from cvartheory.claims.claim import definition_of
from cvartheory.claims.text_claim import text_claim
from cvartheory.claims.written import formula
from cvartheory.reading import lemma


def read(text):
    return lemma.read(text).conclusion


def shown(text, *given, **options):
    """The formula of a text, with its ranges and hypotheses."""
    return formula(definition_of(text_claim(text, given, **options)))
