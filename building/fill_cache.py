"""A script that uses each shipped dictionary, model and grammar once, to fill the cache.

The build runs it with $CHRG_CACHE_DIR set to a folder inside the package. The entries are shipped
in the wheel, so a user's first run has nothing to index or compile.
"""

from contextlib import suppress

from chrg_py import ChrgError, Grammar, Segmenter, chunks
from chrg_py.segmenter.lattice.grammars import METHODS
from chrg_py.segmenter.phrases.grammar_lookup import shipped_grammars
from chrg_py.segmenter.settings import shipped_rules

TEXT = "研究生命起源的李明确实在考虑將來的事"

for method in METHODS:
    Segmenter(method=method).cut(TEXT)
for rules in shipped_rules():
    Segmenter(rules=rules).cut(TEXT)

segmenter = Segmenter(user_dict=["研究生", "生命"], pos=True)
segmenter.segment(TEXT, search=True)
segmenter.alternatives(TEXT)
segmenter.ambiguities(TEXT)
segmenter.explain(TEXT)
segmenter.keywords(TEXT)
for name in shipped_grammars():
    segmenter.find(TEXT, name)
chunks.Chunker(chunks.count([TEXT])).tree(TEXT)

# Also load the Prolog code that runs a user's grammar, and that reports run-time and syntax errors.
grammar = Grammar.from_source(":- chrg_symbols half/1. [N] <:> M is N / 2 | half(M).")
grammar.parse([4])
with suppress(ChrgError):
    grammar.parse(["four"])
with suppress(ChrgError):
    Grammar.from_source("[a] ::> undeclared(.")
