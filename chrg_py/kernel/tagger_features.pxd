cimport cython

from chrg_py.kernel.batch cimport Batch
from chrg_py.kernel.feature_matrix cimport Listings
from chrg_py.kernel.spans cimport Spans
from chrg_py.kernel.vectors cimport MOST_INPUTS

@cython.final
cdef class Columns:
    cdef unsigned long long* traits
    cdef int* column
    cdef Py_ssize_t count
    cdef tuple blocks

    cdef unsigned long long* of(self, Py_ssize_t word) noexcept nogil

@cython.final
cdef class Features:
    cdef Listings listings
    cdef int firsts[MOST_INPUTS]
    cdef int seconds[MOST_INPUTS]
    cdef int count

    cdef void describe(self, Batch batch, Spans words, Columns columns) noexcept nogil
    cdef void keys_of(self, unsigned long long* traits, unsigned long long* keys) noexcept nogil

cdef int sort_of(Batch batch, int start, int end) noexcept nogil
