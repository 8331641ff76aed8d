"""Runs correction rules, as `chrg learn` writes them, on the words that a segmenter has chosen.

A correction rule changes the tag of one character (see character_tags.py) in a given context. An
obligatory rule replaces the tag. An optional rule offers a second tag, and so a further analysis.
This is the run time of transformation-based learning, after Forst and Fang (2009). Start reading
at cascade.py.
"""
