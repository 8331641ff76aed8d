# The numbers that chrg_py/text/kinds.py gives to gaps, kinds and shapes.

cdef enum:
    FREE, CUT, GLUED

cdef enum:
    SPACE, HAN, NUMERAL, DIGIT, LETTER, PUNCTUATION, OTHER, KIND_COUNT

cdef enum:
    UNSEEN = 0
    ACCENT = 0x80
    JOINER, LATIN, FOREIGN, LONER, DASH, ELLIPSIS, RAISED, INVISIBLE
    HAN_SHAPE, NUMERAL_SHAPE, CAPITAL_NUMERAL

# The numbers of chrg_py/segmenter/corrections/cells.py, which says what they mean.
cdef enum:
    INSIDE, BLANK

cdef enum:
    KNOWN, RARE, UNKNOWN, NUMBER, LATIN_WORD, OTHER_WORD, WORD_KINDS
