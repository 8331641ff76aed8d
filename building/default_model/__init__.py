"""The recipe of the default model. `python -m building.default_model` follows it."""
