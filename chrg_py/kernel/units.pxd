cdef void glue_units(unsigned char* shapes, int size, unsigned char* gaps) noexcept nogil
