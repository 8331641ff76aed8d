"""Natural chunks and new words from raw text, after Huang, Xun, Rao and Yu (2013)."""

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
