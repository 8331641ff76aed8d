# A stage releases the GIL only for a text of at least this many characters. Getting the GIL back
# can take milliseconds, which is far longer than the work on a short text.
cdef enum:
    LONG_TEXT = 1000

cdef bytes zeroed_bytes(Py_ssize_t size)
cdef unsigned char* address_of(bytes block, Py_ssize_t size) except NULL
cdef void* pin_buffer(object array, Py_ssize_t size, list pins) except NULL
cdef signed char* pin_signed_bytes(object array, Py_ssize_t size, list pins) except NULL
cdef Py_ssize_t item_count(object array, Py_ssize_t item_size) except -1

cdef extern from "Python.h":
    Py_UCS4* PyUnicode_AsUCS4(object text, Py_UCS4* buffer, Py_ssize_t size, int with_null) except NULL
    object PyUnicode_Substring(object text, Py_ssize_t start, Py_ssize_t end)
    list PyList_New(Py_ssize_t size)
    int PyList_SetItem(object items, Py_ssize_t index, object item) except -1  # steals a reference
