# The ids that chrg_py/segmenter/corrections/character_tags.py gives to tags and kinds of word.

# The two character tags that end no word: that of a word which goes on, and that of padding.
cdef enum:
    INSIDE, BLANK

# The kinds of word that a correction rule can ask for with within(Kind).
cdef enum:
    KNOWN_WORD, RARE_WORD, UNKNOWN_WORD, NUMBER_WORD, LATIN_WORD, OTHER_WORD, WORD_KIND_COUNT
