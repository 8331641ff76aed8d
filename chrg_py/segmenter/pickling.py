"""Settings as plain, versioned data, so that a pickle outlives changes to the classes inside."""

from typing import Any

from chrg_py.engine import Source
from chrg_py.errors import InputError
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.lexicon.user import UserDictionary
from chrg_py.segmenter.settings import Settings
from chrg_py.support.wordlists.formats import Entry

VERSION = 1


def to_state(settings: Settings) -> dict[str, Any]:
    """Return the settings as nothing but built-in types."""
    lexicon, users = settings.lexicon, settings.user_dictionary
    return {
        "version": VERSION,
        "method": settings.method,
        "lexicon": lexicon.as_folded() if isinstance(lexicon, Lexicon) else lexicon,
        "model": settings.model,
        "model_name": settings.model_name,
        "standard": settings.standard,
        "user_entries": [(file, *entry) for file, entry in users.entries] if users else [],
        "rules": [tuple(vars(source).values()) for source in settings.rules],
        "corrections": [tuple(vars(source).values()) for source in settings.corrections],
        "pos": settings.pos,
    }


def from_state(state: dict[str, Any]) -> Settings:
    """Return the settings that `to_state` wrote, in this release or an earlier one."""
    if state["version"] > VERSION:
        raise InputError("This Segmenter was pickled by a newer chrg-py. Upgrade chrg-py.")
    lexicon = state["lexicon"]
    entries = [(file, Entry(*fields)) for file, *fields in state["user_entries"]]
    return Settings(
        method=state["method"],
        lexicon=Lexicon.from_folded(lexicon) if isinstance(lexicon, dict) else lexicon,
        model=state["model"],
        model_name=state["model_name"],
        standard=state["standard"],
        user_dictionary=UserDictionary(entries) if entries else None,
        rules=tuple(Source(*fields) for fields in state["rules"]),
        corrections=tuple(Source(*fields) for fields in state["corrections"]),
        pos=state["pos"],
    )
