cimport cython

from chrg_py.kernel.batch cimport Batch
from chrg_py.kernel.feature_matrix cimport DictionaryFeatures
from chrg_py.kernel.spans cimport Spans
from chrg_py.kernel.vectors cimport MAX_INPUTS

@cython.final
cdef class PropertyTable:
    cdef unsigned long long* properties  # PROPERTY_COUNT for each row
    cdef int* row  # of each word
    cdef Py_ssize_t row_count
    cdef tuple blocks  # owns both arrays

    cdef unsigned long long* properties_of(self, Py_ssize_t word) noexcept nogil

@cython.final
cdef class FeatureTemplates:
    cdef DictionaryFeatures dictionary
    # Where each template's two properties lie in a PropertyTable, from the start of the word's row.
    cdef int firsts[MAX_INPUTS]
    cdef int seconds[MAX_INPUTS]
    cdef int count

    cdef void fill(self, Batch batch, Spans words, PropertyTable table) noexcept nogil
    cdef void write_keys(self, unsigned long long* properties, unsigned long long* keys) noexcept nogil

cdef int token_type(Batch batch, int start, int end) noexcept nogil
