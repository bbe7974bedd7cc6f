import cvartheory as ct
from cvartheory.claims.claim import definition_of
from cvartheory.search.record import EFFORTS, Search


def search_of(function, thorough=True, **ranges):
    """A search that has tried no case yet."""
    claim = ct.claim("searched", over=ct.cases.numbers(**ranges))(function)
    return Search(definition_of(claim), EFFORTS["quick"], thorough)


def tried(search, **inputs):
    return search.attempt(search.claim.family.parse(inputs))
