"""Learns correction rules by transformation-based learning, after Forst and Fang (2009).

A starting segmenter cuts the text of a gold corpus, and both segmentations become character tags
(see segmenter/corrections/character_tags.py). Templates say what a rule may look at. A rule
instance is a template with its variables filled in, and its score is the number of tags that it
fixes minus the number that it breaks. Learning takes the best instance, applies it, and repeats.

From the top down: learning.py checks the arguments and runs the segmenter, trainer.py prepares the
training text, search.py picks the rules, scoreboard.py and contexts.py keep the counts that it
needs, and writer.py writes the file.
"""
