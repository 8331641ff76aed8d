r"""Runs users' `join`, `split` and `prefer` rules, such as `[请] -\ [把,手] ::> split.`

The rules are a CHR Grammar. windows.py finds the stretches of text in which they could match,
symbols.py the numbers and words there that they ask for, and ruleset.py runs them in Prolog. The
result is a list of rule matches (matches.py), which constrain the choice of words.
"""
