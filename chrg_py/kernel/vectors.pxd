cdef extern from "vectors.h" nogil:
    void prefetch(const void* address)
    void activate(signed char** rows, int count, const short* thresholds, int width, short* hidden)
    int dot(const short* hidden, const short* weights, int width)
    void refine(const short* window, int size, const short* weights, const int* constants, int width, short* hidden)
    void spread(short* sums, int width, const signed char* table, size_t slot_size, int slots,
                const unsigned short* places, const unsigned short* numbers, int count)
    void conclude(const short* sums, int width, const short* thresholds, const short* outputs,
                  int count, int* totals)

# The most hidden units that a network may have, without layers and with them, and the most rows that it may add up.
cdef enum:
    WIDEST = 128
    WIDEST_LAYER = 96
    MOST_INPUTS = 64
