# An item of `Spans`: the characters from gap `start` to gap `end`, and a number that goes with them.
cdef struct Span:
    int start
    int end
    long long value

cdef enum:
    CODE_LIMIT = 0x200000  # the first power of two above all code points
    LATIN_LIMIT = 0x2000  # the letters whose case an index can ignore all lie below this

# A node of the trie in index.py, which explains the fields.
cdef struct Node:
    unsigned int parent
    unsigned int code
    unsigned int entry
    unsigned int children
