# A weight is a log probability or log-odds (natural logarithm), held as a whole number of
# thousandths so that sums and ties are exact. segmenter/lattice/overrides.py has the same constant.
cdef enum:
    WEIGHT_SCALE = 1000

# Convert log-odds to a weight. NaN and values so large that sums could overflow give 0.
cdef inline long long to_weight(float log_odds) noexcept nogil:
    cdef float scaled = log_odds * <float>WEIGHT_SCALE
    return <long long>scaled if -1e12 < scaled < 1e12 else 0
