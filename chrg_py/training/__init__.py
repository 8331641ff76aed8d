"""What learns for the segmenter: models, correction rules, and the default model."""
