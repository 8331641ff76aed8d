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

# What a word is weighed by. Its first and last letters are counted within its class of edge.
cdef struct Traits:
    int length
    int listing
    int usage
    int first
    int last

# Neighbouring slots of the gap network that read one row of the feature matrix. Each has its own table.
cdef struct Slots:
    signed char* tables
    size_t table_size
    int row
    int offset
    int count
    bint reads_usages
