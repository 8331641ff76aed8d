"""Doing one piece of work on many items: here, in other processes, or on a Dask cluster."""

from chrg_py.parallel.ordering import map_in_order

__all__ = ["map_in_order"]
