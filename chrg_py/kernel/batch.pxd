cimport cython

@cython.final
cdef class CharacterTables:
    cdef unsigned int* folded
    cdef unsigned int fold_count  # code points from this one on do not fold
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
    cdef int size  # the number of characters
    # C arrays. The first four have an item for each character, and then a 0.
    cdef unsigned int* written  # the code points as written
    cdef unsigned int* code  # the folded code points
    cdef unsigned char* shape  # the contents of `shapes`
    cdef unsigned char* kind  # the contents of `kinds`
    cdef unsigned char* gap  # the contents of `gaps`

    cdef bint _read(self, CharacterTables characters) noexcept nogil
