cimport cython

from chrg_py.kernel.batch cimport Batch
from chrg_py.kernel.index cimport Index
from chrg_py.kernel.spans cimport Spans

@cython.final
cdef class DictionaryFeatures:
    cdef Index index
    cdef unsigned short* feature  # by entry number
    cdef unsigned int* tag  # by entry number
    cdef bytes block  # owns `feature`
    cdef list pins

@cython.final
cdef class Alphabet:
    cdef unsigned short* character_id  # by code point, or 0 for a character outside the alphabet
    cdef unsigned int code_count  # the length of that array
    cdef int size  # how many ids there are, with those of the kinds
    cdef bytes block  # owns `character_id`

@cython.final
cdef class FeatureMatrix:
    cdef Batch batch
    cdef DictionaryFeatures dictionary
    # Both arrays are indexed by row * column_count + MARGIN + position.
    cdef unsigned short* value  # a character id in row 0, and a dictionary feature in the others
    cdef unsigned char* corpus_feature  # 0 outside the three rows of n-grams
    cdef int column_count, alphabet_size
    cdef bytes block  # owns both arrays

    cdef int _fill(self, Alphabet alphabet, Spans matches) except -1 nogil
    cdef void write_keys(self, int row, int first, int count, unsigned long long* keys) noexcept nogil
