"""A claim as a flat program, which the search runs on batches of cases. No verdict rests on one."""

CHOICES = 1025  # the values of a gene that picks one of a list
