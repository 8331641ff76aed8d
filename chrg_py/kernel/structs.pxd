cdef struct Span:
    int start
    int end
    long long value

# See index.py. A node's `code` is its character, plus CODES times the place in its word, counted
# from 1, of a character that a text must not have in the folded form.
cdef enum:
    CODES = 0x200000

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
