"""The word lattice: the kernel proposes rival words, and a grammar chooses among them."""
