cimport cython

# tagged_characters.py says what the arrays hold.
@cython.final
cdef class TaggedCharacters:
    cdef readonly int size
    cdef int* character
    cdef int* tag
    cdef int* gap_is_free
    cdef int* word_kind
    cdef int* position
    cdef bytes block  # owns the memory of all five arrays
