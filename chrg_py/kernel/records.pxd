cdef struct Span:
    int start
    int end
    long long value

# See index.py.
cdef struct Node:
    unsigned int parent
    unsigned int code
    unsigned int entry
    unsigned int children

# What a word is weighed by. Its first and last letters are counted within its class of edge.
cdef struct Traits:
    int length
    int symbol
    int first
    int last
