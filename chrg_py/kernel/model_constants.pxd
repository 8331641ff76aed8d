# The numbers of chrg_py/segmenter/model/symbols.py, which says what they mean.
cdef enum:
    LETTERS, PAIRS, TRIPLES, QUADS, LONG, ROWS

cdef enum:
    MARGIN = 5
    BANDS = 16
    LISTINGS = 289
    FIRST_WORD_USAGE = 6
    COMMON_USAGE = 13
    REACH = 7
    LENGTHS = 5
    EDGE_CLASSES = 5

# What the tagger knows of each word, and how many words it sees to either side.
cdef enum:
    WORD, FIRST, LAST, SECOND, PENULTIMATE, SHAPE, LISTED, BAND, HEAD, TAIL, NOTHING, TRAITS

cdef enum:
    CONTEXT = 2
    WINDOW = 2 * CONTEXT + 1

cdef enum:
    FOR_WORDS = 1
    FOR_MARKS = 2

# Gaps are scored in blocks that stay in the processor's cache, with room for what spills over.
cdef enum:
    BLOCK = 192
    BLOCK_ROOM = BLOCK + 4 * MARGIN

cdef inline int as_seen(int listing, int usage, bint closed) noexcept nogil:
    # A closed model never met a dictionary, so it takes a listed word for one that it has seen.
    return COMMON_USAGE if closed and listing and usage < FIRST_WORD_USAGE else usage
