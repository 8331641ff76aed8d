cimport cython

@cython.final
cdef class Cells:
    cdef readonly int size
    cdef int* character
    cdef int* tag
    cdef int* place
    cdef int* free
    cdef int* word_kind
    cdef bytes block
