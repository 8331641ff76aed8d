"""Users' `join`, `split` and `prefer` rules."""
