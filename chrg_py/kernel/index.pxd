cimport cython

from chrg_py.kernel.batch cimport Batch
from chrg_py.kernel.spans cimport Spans
from chrg_py.kernel.structs cimport Node

@cython.final
cdef class Index:
    cdef Node* nodes
    cdef unsigned int size, entry_count
    cdef unsigned char* openings
    cdef bint caseless
    cdef Index cased
    cdef list pins

    cdef inline bint _is_match(self, Node node, Batch batch, int start, int end) noexcept nogil
    cdef inline unsigned int _key(self, unsigned int code) noexcept nogil
    cdef unsigned int entry_at(self, Batch batch, int start, int end) noexcept nogil
    cdef int find_all(self, Batch batch, int shortest, Spans found) except -1 nogil

cdef bint is_known(tuple indexes, Batch batch, int start, int end) except -1
