cdef extern from "vectors.h" nogil:
    void prefetch(const void* address)
    void activate(signed char** rows, int count, const short* thresholds, int width, short* hidden)
    int dot(const short* hidden, const short* weights, int width)

# The most hidden units that a network may have, and the most rows that it may add up.
cdef enum:
    WIDEST = 128
    MOST_INPUTS = 64
