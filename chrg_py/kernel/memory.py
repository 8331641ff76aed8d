# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""C arrays whose memory belongs to Python objects, so that Python frees it.

The kernel allocates an array as `bytes` with `zeroed_bytes`, and reads or fills it through the
pointer that `address_of` gives. An array from elsewhere, such as a mapped file or a NumPy array, is
reached with `pin_buffer`. A pointer does not keep its object alive: a class that stores a pointer
also stores the `bytes` (often as `block`) or the list of pinned buffers (`pins`).
"""

import cython as cy
from cython.cimports.cpython.buffer import PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from cython.cimports.cpython.bytes import PyBytes_AsString, PyBytes_FromStringAndSize
from cython.cimports.libc.string import memset


def zeroed_bytes(size: cy.Py_ssize_t) -> bytes:
    """Allocate `size` zero bytes. The caller may write to them until it shares the object."""
    block: bytes = PyBytes_FromStringAndSize(cy.NULL, size)
    memset(PyBytes_AsString(block), 0, size)
    return block


def address_of(block: bytes, size: cy.Py_ssize_t) -> cy.p_uchar:
    """Return the address of `block`, after checking that it has at least `size` bytes."""
    if len(block) < size:
        raise ValueError("an array is too short")
    return cy.cast(cy.p_uchar, PyBytes_AsString(block))


def pin_buffer(array: object, size: cy.Py_ssize_t, pins: list) -> cy.p_void:
    """Return the address of a buffer, after checking that it has exactly `size` bytes.

    A view of the buffer is added to `pins`. While that list lives, the buffer can be neither freed
    nor resized, so the address stays valid.
    """
    view = memoryview(array)
    if view.nbytes != size:
        raise ValueError("an array has the wrong size")
    if not size:
        return PyBytes_AsString(b"")
    pins.append(view)
    buffer = cy.declare(cy.Py_buffer)
    PyObject_GetBuffer(view, cy.address(buffer), PyBUF_SIMPLE)
    address: cy.p_void = buffer.buf
    PyBuffer_Release(cy.address(buffer))
    return address


def pin_signed_bytes(array: object, size: cy.Py_ssize_t, pins: list) -> cy.p_schar:
    """Like `pin_buffer`, for signed bytes, which is how a model stores most of its weights."""
    return cy.cast(cy.p_schar, pin_buffer(array, size, pins))


def item_count(array: object, item_size: cy.Py_ssize_t) -> cy.Py_ssize_t:
    """Return how many items of this size a buffer holds."""
    return memoryview(array).nbytes // item_size


def max_item(array: object, item_size: cy.int, first: cy.int = 0, step: cy.int = 1) -> int:
    """Return the largest of `array[first::step]`, read as unsigned numbers of 1 or 4 bytes."""
    if item_size not in (1, 4) or first < 0 or step < 1:
        raise ValueError("no such slice")
    pins = []
    count = item_count(array, item_size)
    items = pin_buffer(array, count * item_size, pins)
    largest: cy.uint = 0
    index: cy.Py_ssize_t = first
    while index < count:
        item = (
            cy.cast(cy.p_uint, items)[index]
            if item_size == 4
            else cy.cast(cy.p_uchar, items)[index]
        )
        largest = max(largest, item)
        index += step
    return largest
