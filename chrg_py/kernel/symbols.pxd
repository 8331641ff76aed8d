# The numbers of chrg_py/segmenter/model/symbols.py, which says what they mean.
cdef enum:
    LETTERS, PAIRS, TRIPLES, QUADS, LONG, ROWS

cdef enum:
    MARGIN = 5
    BANDS = 16
    LISTINGS = 289
    USAGES = 22
    FIRST_WORD_USAGE = 6
    COMMON_USAGE = 13
    SYMBOLS = LISTINGS * USAGES
    REACH = 7
    LENGTHS = 5
    EDGE_CLASSES = 5

# What the tagger knows of each word, and how many words it sees to either side.
cdef enum:
    WORD, FIRST, LAST, SECOND, PENULTIMATE, SHAPE, LISTED, BAND, HEAD, TAIL, NOTHING, TRAITS

cdef enum:
    CONTEXT = 2

cdef inline int as_seen(int symbol, bint closed) noexcept nogil:
    # A closed model never met a dictionary, so it takes a listed word for one that it has seen.
    if closed and symbol >= USAGES and symbol % USAGES < FIRST_WORD_USAGE:
        return COMMON_USAGE
    return symbol
