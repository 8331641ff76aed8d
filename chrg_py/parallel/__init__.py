"""Applies a function to many items: in this process, in worker processes, or on a Dask cluster.

The function is called the *work*, and is sent to each worker once. For each *item* a worker sends
back an *outcome*, which is the result or the exception.
"""

from chrg_py.parallel.ordering import map_in_order

__all__ = ["map_in_order"]
