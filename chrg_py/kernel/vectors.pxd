cdef extern from "vectors.h" nogil:
    void prefetch(const void* address)
    void activate(signed char** rows, int count, const short* thresholds, int width, short* hidden)
    int dot(const short* hidden, const short* weights, int width)

    ctypedef struct Input:
        const signed char* table
        const unsigned short* numbers

    void run_network(const Input* inputs, int count, const short* thresholds, const short* outputs, int width, int places, int* totals)

# The most hidden units that a network may have, and the most rows that it may add up.
cdef enum:
    WIDEST = 128
    MOST_INPUTS = 64
