"""How text becomes the small numbers that weights are indexed by. Model files depend on all of it.

A character's *letter* is its place in the model's alphabet, or its kind if it has none. An n-gram
has a *listing*, which is what the dictionary says of it, and a *usage*, which is what the training
corpus said, and any word lists with it. The two together are its *symbol*.
"""

from chrg_py.kernel.feature_matrix import Listings
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.text.kinds import KIND_COUNT

TAG_GROUPS = (
    "",
    "n ng",
    "nr nrfg",
    "nrt",
    "ns",
    "nt",
    "nz j",
    "v vg vi vq vd",
    "vn",
    "a ad ag an b",
    "z o zg",
    "d df dg",
    "m mg mq q",
    "t tg s f",
    "r rg rr rz",
    "i",
    "l",
    "c p e y u ud ug uj ul uv uz",
)
BANDS = 16  # of frequency, each twice the one before
LISTINGS = 1 + len(TAG_GROUPS) * BANDS
# Usages that are no word come first: not seen, a doubled character, and four kinds of sequence.
USAGES, FIRST_WORD_USAGE = 22, 6
COMMON_USAGE = 13  # a word that the corpus had a few times, and nearly always as a word
# Word lists multiply these: each source adds USAGES once more, as far as a byte can count.
MOST_USAGES = 256
LARGEST_ALPHABET = 0xFFFE - KIND_COUNT

# A matrix has one column for each place in the text and MARGIN more on either side. Its rows hold
# the letter there, the symbols of the n-grams that start there, and the symbol of a longer
# dictionary word that passes over the gap before it.
LETTERS, PAIRS, TRIPLES, QUADS, LONG = range(5)
MARGIN = 5
# What a gap's score depends on: a row of the matrix, and how far from the gap. Every slot touches
# one of the two characters on either side, so that none can see past the end of a text.
LETTER_SLOTS = [(LETTERS, offset) for offset in range(-2, 2)]
SYMBOL_SLOTS = [
    *((PAIRS, offset) for offset in range(-3, 2)),
    *((TRIPLES, offset) for offset in range(-3, 1)),
    *((QUADS, offset) for offset in range(-4, 1)),
    (LONG, 0),
]
SLOTS = LETTER_SLOTS + SYMBOL_SLOTS
# An n-gram's own weights are for the gaps from one before its start, and its usage follows them.
REACH = 7
# Words are weighed by their length, up to this.
LENGTHS = 5
# Words whose first and last letters have weights of their own: those of one character, unknown
# words of two, of three and of more, and known words.
EDGE_CLASSES = 5

# What the tagger knows of each word. NOTHING is always 0, and makes a pair of a lone trait.
WORD, FIRST, LAST, SECOND, PENULTIMATE, SHAPE, LISTED, BAND, HEAD, TAIL, NOTHING = range(11)
# A feature is a pair of traits, each of the word at some distance.
ALONE = (NOTHING, 0)
# Each of the tagger's layers sees this many words to either side.
CONTEXT = 2
WINDOW = 2 * CONTEXT + 1
# The bits that say whether a tag may be given to words, and to punctuation and symbols.
FOR_WORDS, FOR_MARKS = 1, 2

GROUP_OF_TAG = {tag: group for group, tags in enumerate(TAG_GROUPS) for tag in tags.split()}


def listings_of(lexicon: Lexicon) -> Listings:
    """Return the listing of each entry."""
    groups = bytes(GROUP_OF_TAG.get(tag, 0) for tag in lexicon.tag_names)
    return Listings(lexicon.index, lexicon.frequencies, lexicon.tag_numbers, groups)
