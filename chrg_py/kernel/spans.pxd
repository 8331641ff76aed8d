cimport cython

from chrg_py.kernel.structs cimport Span

@cython.final
cdef class Spans:
    cdef Span* items
    cdef Py_ssize_t count, capacity
    cdef int max_end  # the greatest end of any span

    # These three return an int only so that -1 can signal an exception.
    cdef int add(self, int start, int end, long long value) except -1 nogil
    cdef int reserve(self, Py_ssize_t capacity) except -1 nogil
    cdef int check_within(self, Py_ssize_t size) except -1

    cdef Py_ssize_t index_of(self, int start, int end) noexcept nogil
    cpdef Spans in_lattice_order(self)
    cdef Spans _sorted(self, bint by_end)
