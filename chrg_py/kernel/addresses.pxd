cdef int end_of_address(unsigned char* shapes, int at) noexcept nogil
