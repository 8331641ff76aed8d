"""Runs a grammar over the sentences of a text (`find`), and ranks what it finds (`keywords`)."""
