cdef void glue_numerals(unsigned int* codes, unsigned char* shapes, int size, unsigned char* gaps) noexcept nogil
