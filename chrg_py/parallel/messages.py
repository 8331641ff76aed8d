"""Pickles what a caller and its workers send each other, for both kinds of pool.

The caller sends the work (a function) and the items to apply it to. A worker answers each item
with an outcome: the pair `(result, None)`, or `(None, exception)` if the work raised.
"""

import pickle
import traceback
from collections.abc import Callable
from typing import Any

from chrg_py.errors import ChrgError, InputError


def pack(value: object) -> bytes:
    """Pickle the work, an item or an outcome."""
    try:
        return pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        raise InputError(f"This cannot be sent to a worker: {error}. Use one job.") from error


def unpack(data: bytes) -> Any:
    """Unpickle the work or an item, in a worker."""
    try:
        return pickle.loads(data)
    except (AttributeError, ImportError) as error:
        raise InputError(
            f"A worker cannot load its work: {error}. Define your classes in a module that "
            "workers can import, and not in the main script."
        ) from error


def perform(load_work: Callable[[], Callable[[Any], Any]], item: bytes) -> bytes:
    """Apply the work to a pickled item, and return the pickled outcome.

    The work is loaded here, so that a failure to load it also reaches the caller as an outcome.
    """
    try:
        return pack((load_work()(unpack(item)), None))
    except Exception as error:
        if not isinstance(error, ChrgError):
            error.add_note(f"In a worker:\n{traceback.format_exc()}")
        try:
            outcome = pack((None, error))
            pickle.loads(outcome)  # some exceptions can be pickled but not unpickled
        except Exception:
            return pack((None, ChrgError(f"A worker failed: {type(error).__name__}: {error}")))
        return outcome


def unpack_outcome(outcome: bytes) -> Any:
    """Return the result of an item, or raise its error."""
    result, error = pickle.loads(outcome)
    if error is not None:
        raise error
    return result
