"""What travels between a caller and its own workers: work, items, and outcomes."""

import pickle
import traceback
from collections.abc import Callable
from typing import Any

from chrg_py.errors import ChrgError, InputError


def pack(value: object) -> bytes:
    """Return the bytes of a piece of work or an item."""
    try:
        return pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        raise InputError(f"This cannot be sent to a worker: {error}. Use one job.") from error


def unpack(data: bytes) -> Any:
    """Return the piece of work or the item, in a worker."""
    try:
        return pickle.loads(data)
    except (AttributeError, ImportError) as error:
        raise InputError(
            f"A worker cannot load its work: {error}. Define your classes in a module that "
            "workers can import, and not in the main script."
        ) from error


def perform(load_work: Callable[[], Callable[[Any], Any]], item: bytes) -> bytes:
    """Do the work on an item, and return its outcome: the result, or the error."""
    try:
        return pack((load_work()(unpack(item)), None))
    except Exception as error:
        if not isinstance(error, ChrgError):
            error.add_note(f"In a worker:\n{traceback.format_exc()}")
        try:
            outcome = pack((None, error))
            pickle.loads(outcome)  # some errors pickle, and then cannot be rebuilt
        except Exception:
            return pack((None, ChrgError(f"A worker failed: {type(error).__name__}: {error}")))
        return outcome


def unpack_outcome(outcome: bytes) -> Any:
    """Return the result of an item, or raise its error."""
    result, error = pickle.loads(outcome)
    if error is not None:
        raise error
    return result
