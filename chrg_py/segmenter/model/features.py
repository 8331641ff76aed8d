"""The model's input features, and how each is encoded as a small number that indexes weights.

A character is encoded by its *character id*. An n-gram of two to four characters is encoded by its
*dictionary feature* and its *corpus feature*. chrg_py/kernel/feature_matrix.py shows how these are
laid out for a text.

Model files depend on every number here, and chrg_py/kernel/model_constants.pxd repeats those that
the kernel needs.
"""

from chrg_py.kernel.feature_matrix import DictionaryFeatures
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.text.kinds import KIND_COUNT

# A character id has 16 bits. The ids below KIND_COUNT are the kinds of character (digit, letter and
# so on), and stand for the characters that are not in the model's alphabet.
MAX_ALPHABET_SIZE = 0xFFFE - KIND_COUNT

# The dictionary feature is 0 for an n-gram that the dictionary lacks, and otherwise
#
#     1 + tag group * FREQUENCY_BANDS + frequency band
#
# These are the groups of jieba's tags. Group 0 is for any other tag, and for none.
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
GROUP_OF_TAG = {tag: group for group, tags in enumerate(TAG_GROUPS) for tag in tags.split()}
FREQUENCY_BANDS = 16  # each starts at twice the frequency of the one before
DICTIONARY_VALUES = 1 + len(TAG_GROUPS) * FREQUENCY_BANDS

# The corpus feature says how the training corpus had an n-gram:
#
#     0        never, or too seldom to count
#     1        the same, but it is a doubled character, as 看看 is
#     2 to 5   never as one word: 2, plus 2 if it mostly lay between cuts, plus 1 if it was frequent
#     6 to 21  as a word: 6 + count band * SHARE_BANDS + share band. The count band says how often
#              it was a word, and the share band in what share of its occurrences.
#
# A model may also be trained with word lists, numbered from 1. A word of list n gets
# n * CORPUS_VALUES added to its corpus feature, which must still fit in a byte.
CORPUS_DOUBLED, CORPUS_FIRST_NON_WORD, CORPUS_FIRST_WORD = 1, 2, 6
COUNT_BANDS = SHARE_BANDS = 4
CORPUS_VALUES = CORPUS_FIRST_WORD + COUNT_BANDS * SHARE_BANDS
MAX_CORPUS_VALUES = 256

# The rows of the feature matrix. The row of the n-grams of n characters has the number n - 1.
CHARACTERS, BIGRAMS, TRIGRAMS, FOURGRAMS, LONG_WORDS = range(5)
MARGIN = 5  # empty columns on either side of the text

# The inputs of the gap network, each a row of the matrix and an offset from the gap. In 北京|大学,
# (CHARACTERS, -1) reads 京 and (BIGRAMS, -1) reads 京大. Every n-gram here has one of the two
# characters on either side of the gap, so that none can lie wholly in another text of the batch.
CHARACTER_INPUTS = [(CHARACTERS, offset) for offset in range(-2, 2)]
NGRAM_INPUTS = [
    *((BIGRAMS, offset) for offset in range(-3, 2)),
    *((TRIGRAMS, offset) for offset in range(-3, 1)),
    *((FOURGRAMS, offset) for offset in range(-4, 1)),
    (LONG_WORDS, 0),
]
INPUTS = CHARACTER_INPUTS + NGRAM_INPUTS

# A stored n-gram has a weight for this many gaps, starting one gap before the gap at its start.
NGRAM_WEIGHTS = 7
NGRAM_RECORD = NGRAM_WEIGHTS + 1  # bytes: those weights, and then its corpus feature

# Word weights tell apart words of 1, 2, 3, 4, and 5 or more characters.
LENGTH_CLASSES = 5
# The weights of a word's first and last character depend on its class: a single character; a known
# word of two to four characters; or any other word of two, of three or of more.
EDGE_CLASSES = 5

# The properties of a word that the tagger sees. chrg_py/kernel/tagger_features.py defines them.
WORD, FIRST_CHAR, LAST_CHAR, SECOND_CHAR, PENULTIMATE_CHAR, PATTERN = range(6)
DICTIONARY_TAG, DICTIONARY_BAND, PREFIX_TAG, SUFFIX_TAG, NO_PROPERTY = range(6, 11)
# A feature template is two pairs of a property and the offset of the word that has it. A template
# for a single property has this as its second pair.
UNPAIRED = (NO_PROPERTY, 0)
CONTEXT = 2  # how many words to either side a feature or a layer of the tagger can see
WINDOW = 2 * CONTEXT + 1
# Flags that say whether a tag may be given to words, and to punctuation and symbols.
FOR_WORDS, FOR_PUNCTUATION = 1, 2


def dictionary_features(lexicon: Lexicon) -> DictionaryFeatures:
    """Return the dictionary feature of each entry of a lexicon."""
    groups = bytes(GROUP_OF_TAG.get(tag, 0) for tag in lexicon.tag_names)
    return DictionaryFeatures(lexicon.index, lexicon.frequencies, lexicon.tag_numbers, groups)
