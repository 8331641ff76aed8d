"""Grammars over real text: `find`, and the keywords among what a grammar finds."""
