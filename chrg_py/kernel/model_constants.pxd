# The model's constants, for the kernel. Down to FOR_PUNCTUATION they repeat those of
# chrg_py/segmenter/model/features.py, which defines them in full. Model files depend on them.

# The rows of the feature matrix. The row of the n-grams of n characters has the number n - 1.
cdef enum:
    CHARACTERS, BIGRAMS, TRIGRAMS, FOURGRAMS, LONG_WORDS, ROW_COUNT

cdef enum:
    MARGIN = 5  # empty columns on either side of the feature matrix
    FREQUENCY_BANDS = 16  # of a dictionary word
    DICTIONARY_VALUES = 289  # how many values the dictionary feature has
    CORPUS_FIRST_WORD = 6  # the lowest corpus feature of an n-gram that the corpus had as a word
    CORPUS_TYPICAL_WORD = 13  # that of a word seen a few times, and nearly always as a word
    NGRAM_WEIGHTS = 7  # how many gaps an n-gram has weights for
    NGRAM_RECORD = NGRAM_WEIGHTS + 1  # bytes for an n-gram: those weights and its corpus feature
    LENGTH_CLASSES = 5  # words of 1, 2, 3, 4, and 5 or more characters
    EDGE_CLASSES = 5  # classes of word with their own weights for the first and last character

# The properties of a word from which the tagger's features are made. See tagger_features.py.
cdef enum:
    WORD, FIRST_CHAR, LAST_CHAR, SECOND_CHAR, PENULTIMATE_CHAR, PATTERN
    DICTIONARY_TAG, DICTIONARY_BAND, PREFIX_TAG, SUFFIX_TAG, NO_PROPERTY, PROPERTY_COUNT

cdef enum:
    CONTEXT = 2  # how many words to either side a feature or a layer of the tagger can see
    WINDOW = 2 * CONTEXT + 1

# Flags that say whether a tag may be given to words, and to punctuation and symbols.
cdef enum:
    FOR_WORDS = 1
    FOR_PUNCTUATION = 2

# An n-gram's 64-bit key holds the ids of its characters.
cdef enum:
    ID_BITS = 16
    LONGEST_NGRAM = 4

# Work is done in pieces that stay in the processor's cache. Their sizes affect only the speed.
cdef enum:
    BLOCK = 192  # gaps that are scored together
    PADDED_BLOCK = BLOCK + 4 * MARGIN  # an input can add to gaps 2 * MARGIN outside the block
    LOOKUP_BLOCK = 256  # keys that are looked up together

cdef inline int effective_corpus_feature(int in_dictionary, int in_corpus, bint closed) noexcept nogil:
    # A closed model was trained without a dictionary, so it has learnt no weights for dictionary
    # features. If it is given a lexicon, it takes the lexicon's words for words of its corpus.
    return CORPUS_TYPICAL_WORD if closed and in_dictionary and in_corpus < CORPUS_FIRST_WORD else in_corpus
