"""Correction rules, learnt from corrected text as Forst and Fang (2009) do."""

from chrg_py.corrections.header import is_correction_source

__all__ = ["is_correction_source"]
