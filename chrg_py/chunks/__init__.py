"""Natural chunks and new words from raw text, after Huang, Xun, Rao and Yu (2013).

A *natural chunk* is a string that occurs often, in varied contexts, and with clear boundaries. It
may be a word or a phrase. No labelled text is needed to find them, because raw text shows some of
its boundaries already, by what the paper calls *boundary information carriers*:

- An *explicit carrier* is any character that is not Han: punctuation, a line break, a digit or a
  Latin letter.
- An *implicit carrier* is a Han string that marks boundaries nearly as well, such as 的.

`count` counts the n-grams of a text, alone and beside carriers. From those `Counts`, a `Chunker`
gives each gap between two characters a *strength*, and cuts where the strength peaks. `discover`
lists the chunks that a dictionary lacks, and `mine_carriers` finds implicit carriers.
"""

from chrg_py.chunks.carriers import Carrier, mine_carriers
from chrg_py.chunks.chunker import Chunker
from chrg_py.chunks.counts import Counts, count, merge
from chrg_py.chunks.discovery import NewWord, discover
from chrg_py.chunks.tree import Tree

__all__ = [
    "Carrier",
    "Chunker",
    "Counts",
    "NewWord",
    "Tree",
    "count",
    "discover",
    "merge",
    "mine_carriers",
]
