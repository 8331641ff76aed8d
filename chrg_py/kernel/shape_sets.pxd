from libc.string cimport strncmp

# For each shape, a bit for each set that it is in.
cdef unsigned int sets_of[256]

cdef unsigned int set_of(bytes shapes) except 0

cdef inline int run(unsigned char* shapes, int at, unsigned int members) noexcept nogil:
    while sets_of[shapes[at]] & members:
        at += 1
    return at

cdef inline bint starts_with(unsigned char* shapes, const char* prefix, int length) noexcept nogil:
    return strncmp(<char*>shapes, prefix, length) == 0
