"""Turns what the grammar `times` has read into datetimes, ISO 8601 durations and RRULEs.

The grammar describes a time by its *fields*, such as `[days=1, hour=15]`, which
grammars/phrases/parts/fields.chrg lists. `resolver` is the entry point. `fields` applies a list of
fields to a moment, with the arithmetic of `intervals` and `lunar`, and `formats` writes the texts.
"""
