"""Runs learnt correction rules, last, on the words that a segmenter has chosen."""
