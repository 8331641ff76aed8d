cimport cython

@cython.final
cdef class KeyTable:
    cdef unsigned long long* keys  # by id
    cdef unsigned long long* multipliers  # by bucket
    cdef unsigned int* slots  # each holds an id
    cdef unsigned char* filter  # a bit array
    cdef unsigned int count  # of ids, with 0
    cdef int bucket_shift, slot_shift, filter_shift
    cdef list pins

    cdef void look_up(self, unsigned long long* keys, Py_ssize_t count, unsigned int* ids) noexcept nogil
