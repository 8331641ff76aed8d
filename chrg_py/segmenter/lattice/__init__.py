"""The word lattice: the candidate words of a text, among which a grammar chooses a path.

`proposals` makes lattices from a model or a lexicon, `overrides` holds what rules and user entries
demand of them, and `grammars` hands them to the CHR Grammars that choose.
"""
