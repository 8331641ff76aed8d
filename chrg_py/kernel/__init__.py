"""The compiled kernel: the loops over characters, gaps and candidate words.

The kernel finds candidate words, weighs them, and settles the clear cases itself: the gaps of which
the model is sure, and the user entries that plainly fit or plainly do not. The competing words that
remain form a lattice, in which a CHR Grammar chooses.

A cut passes through these modules, in the order that `segmenter/pipeline.py` sets:

    batch, units, addresses, numerals    fold the text, and find the units that are never cut
    index                                find the words of a lexicon
    feature_matrix, gap_network          the model: the log-odds of a cut at each gap
    punctuation                          keep the default model from joining a mark to a word
    rule_windows                         find where a user's rule could fire
    uncertain_gaps, word_weights         candidate words and their weights, from a model
    dictionary_lattice                   the same from a lexicon alone
    lattice                              hand the candidates to a grammar, and read its answer
    guessed_words, user_entries          weigh a user's entries against the chosen words
    inner_words                          find what lies inside words, for a search index
    results                              turn spans into strings

`spans` and `memory` hold the data types that all of them use. The remaining modules serve the
tagger, learnt corrections and training.

Each module is typed Python that Cython compiles. The .pxd file beside a module declares its C
attributes and what other modules may call at the speed of C. The decorators `cy.cfunc`, `cy.nogil`
and `cy.exceptval(check=False)` make a plain C function, which needs no GIL and cannot raise.

C does not check indexes. So every size is checked where an array enters the kernel, and every
number that a file supplies is checked before it serves as an index.
"""

try:
    import chrg_py.kernel.memory  # noqa: F401
except ImportError as error:
    raise ImportError(
        f"The kernel in {__path__[0]} is not compiled. If that is a checkout of chrg-py, "
        "run Python from another folder, or install the checkout with `pip install -e .`"
    ) from error
