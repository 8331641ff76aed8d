# The features by which word_weights.py weighs a candidate word.
cdef struct WordFeatures:
    int length  # in characters, but at most LENGTH_CLASSES
    int dictionary_feature
    int corpus_feature
    # For the first and the last character: edge class * alphabet size + character id.
    int first_character
    int last_character

# Inputs of the gap network that read consecutive columns of one row of the feature matrix.
cdef struct InputGroup:
    signed char* tables  # an embedding table for each input, end to end
    size_t table_size  # in bytes
    int row
    int offset  # of the first input's column from the gap
    int count  # of inputs
    bint reads_corpus_features  # and not character ids or dictionary features
