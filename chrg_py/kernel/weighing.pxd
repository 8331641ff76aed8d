# Weights are whole thousandths of a natural logarithm, so that sums and ties are exact.
cdef enum:
    UNIT = 1000

cdef inline long long in_units(float odds) noexcept nogil:
    cdef float units = odds * <float>UNIT
    return <long long>units if -1e12 < units < 1e12 else 0
