# Weights are whole thousandths of a natural logarithm, so that sums and ties are exact.
cdef enum:
    WEIGHT_SCALE = 1000

cdef inline long long to_weight(float odds) noexcept nogil:
    cdef float units = odds * <float>WEIGHT_SCALE
    return <long long>units if -1e12 < units < 1e12 else 0
