cimport cython

from chrg_py.kernel.batch cimport Batch
from chrg_py.kernel.index cimport Index
from chrg_py.kernel.spans cimport Spans

@cython.final
cdef class Listings:
    cdef Index index
    cdef unsigned short* listing
    cdef unsigned int* tag
    cdef bytes block
    cdef list pins

@cython.final
cdef class Alphabet:
    cdef unsigned short* letter
    cdef unsigned int code_count
    cdef int size
    cdef bytes block

@cython.final
cdef class FeatureMatrix:
    cdef Batch batch
    cdef Listings listings
    cdef unsigned short* cell
    cdef unsigned char* usage
    cdef int width, letter_count
    cdef bytes block

    cdef int _fill(self, Alphabet alphabet, Spans matches) except -1 nogil
    cdef void keys_from(self, int row, int first, int count, unsigned long long* keys) noexcept nogil
