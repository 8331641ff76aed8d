"""Training from segmented text: models, and correction rules."""
