"""The word lattice: Python proposes rival words, and a grammar chooses among them."""
