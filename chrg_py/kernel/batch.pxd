cimport cython

@cython.final
cdef class Characters:
    cdef unsigned int* folded
    cdef unsigned int fold_count
    cdef unsigned char* shapes
    cdef unsigned char kinds[256]
    cdef object classify
    cdef list pins

cdef class Batch:
    cdef readonly str text
    cdef readonly list offsets
    cdef readonly bytes shapes, kinds, gaps
    cdef readonly bint has_clusters, has_invisibles, has_letters
    cdef bytes _codes
    cdef int size
    cdef unsigned int* written
    cdef unsigned int* code
    cdef unsigned char* shape
    cdef unsigned char* kind
    cdef unsigned char* gap

    cdef bint _read(self, Characters characters) noexcept nogil
