"""The recipe of the default model. `python -m chrg_py.training.default` follows it."""
