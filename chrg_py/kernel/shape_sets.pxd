from libc.string cimport strncmp

# For each shape, the bits of the sets that contain it.
cdef unsigned int sets_of[256]

cdef unsigned int new_set(bytes shapes) except 0

# Return the first position from `at` on whose shape is not among `members`.
cdef inline int end_of_run(unsigned char* shapes, int at, unsigned int members) noexcept nogil:
    while sets_of[shapes[at]] & members:
        at += 1
    return at

cdef inline bint starts_with(unsigned char* shapes, const char* prefix, int length) noexcept nogil:
    return strncmp(<char*>shapes, prefix, length) == 0
