cimport cython

@cython.final
cdef class KeyTable:
    cdef unsigned long long* keys
    cdef unsigned long long* multipliers
    cdef unsigned int* slots
    cdef unsigned char* sieve
    cdef unsigned int count
    cdef int bucket_shift, slot_shift, sieve_shift
    cdef list pins

    cdef void look_up(self, unsigned long long* keys, Py_ssize_t count, unsigned int* numbers) noexcept nogil
