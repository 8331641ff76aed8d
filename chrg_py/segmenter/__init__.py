"""The segmenter: its settings, its pipeline and its results."""
