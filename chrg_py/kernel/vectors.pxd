# vectors.h describes these functions.
cdef extern from "vectors.h" nogil:
    void prefetch(const void* address)
    void embedding_layer(signed char** embeddings, int count, const short* biases, int width, short* hidden)
    int dot(const short* hidden, const short* weights, int width)
    void residual_layer(const short* window, int size, const short* weights, const int* constants,
                        int width, short* hidden)
    void add_embeddings(short* sums, int width, const signed char* table, size_t table_size, int inputs,
                        const unsigned short* columns, const unsigned short* features, int count)
    void output_layer(const short* sums, int width, const short* biases, const short* weights,
                      int count, int* outputs)

# Limits on a network's size. chrg_py/segmenter/model/layout.py holds model files to the same ones.
cdef enum:
    MAX_WIDTH = 128  # hidden units
    MAX_LAYER_WIDTH = 96  # hidden units with residual layers, whose sums must fit in 32 bits
    MAX_INPUTS = 64  # embeddings that are added up for one gap or word
