"""Turns what the grammar `times` has read into datetimes, ISO 8601 durations and RRULEs.

The grammar describes a time by its *fields*, such as `[days=1, hour=15]`, which
grammars/phrases/parts/fields.chrg lists. `resolver` is the entry point. `assumptions` chooses the
moment that a phrase counts from, and `fields` applies the fields to it, with the arithmetic of
`intervals` and `lunar`. `formats` writes the texts.
"""
