# C copies of the constants in chrg_py/text/kinds.py, which says what each means. Keep them equal.

# The states of a gap between two characters
cdef enum:
    FREE, CUT, GLUED

# Kinds: the coarse classes of characters
cdef enum:
    SPACE, HAN, NUMERAL, DIGIT, LETTER, PUNCTUATION, OTHER, KIND_COUNT

# Shapes: the fine classes of characters. The shapes from 1 to 0x7F are ASCII codes.
cdef enum:
    UNSEEN = 0  # not classified yet
    ACCENT = 0x80
    CLUSTER_PART, LATIN, OTHER_SCRIPT, STANDALONE, DASH, ELLIPSIS, SUPERSCRIPT, INVISIBLE
    HAN_SHAPE, NUMERAL_SHAPE, FINANCIAL_NUMERAL, PUNCTUATION_SHAPE, SYMBOL
