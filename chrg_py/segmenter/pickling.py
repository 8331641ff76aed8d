"""Settings as plain, versioned data, so that a pickle outlives changes to the classes inside."""

from typing import Any

from chrg_py.engine import Source
from chrg_py.errors import InputError
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.lexicon.user import UserDictionary
from chrg_py.segmenter.settings import Settings

VERSION = 2

# Since version 2, rules and corrections also hold the files that they include or load.
_ADDED_IN_2: dict[str, Any] = {
    "forced_entries": [],
    "tagset": "upos",
    "stop_words": [],
    "punctuation": True,
}


def to_state(settings: Settings) -> dict[str, Any]:
    """Return the settings as nothing but built-in types."""
    lexicon, users, forced = settings.lexicon, settings.user_dictionary, settings.force_dictionary
    return {
        "version": VERSION,
        "method": settings.method,
        "lexicon": lexicon.as_folded() if isinstance(lexicon, Lexicon) else lexicon,
        "model": settings.model,
        "model_name": settings.model_name,
        "standard": settings.standard,
        "user_entries": list(users.rows()) if users else [],
        "forced_entries": list(forced.rows()) if forced else [],
        "rules": [source.as_state() for source in settings.rules],
        "corrections": [source.as_state() for source in settings.corrections],
        "pos": settings.pos,
        "tagset": settings.tagset,
        "stop_words": sorted(settings.stop_words),
        "punctuation": settings.punctuation,
    }


def from_state(state: dict[str, Any]) -> Settings:
    """Return the settings that `to_state` wrote, in this release or an earlier one."""
    if state["version"] > VERSION:
        raise InputError("This Segmenter was pickled by a newer chrg-py. Upgrade chrg-py.")
    state = _ADDED_IN_2 | state
    lexicon = state["lexicon"]
    return Settings(
        method=state["method"],
        lexicon=Lexicon.from_folded(lexicon) if isinstance(lexicon, dict) else lexicon,
        model=state["model"],
        model_name=state["model_name"],
        standard=state["standard"],
        user_dictionary=UserDictionary.of(state["user_entries"]),
        force_dictionary=UserDictionary.of(state["forced_entries"]),
        rules=tuple(Source(*fields) for fields in state["rules"]),
        corrections=tuple(Source(*fields) for fields in state["corrections"]),
        pos=state["pos"],
        tagset=state["tagset"],
        stop_words=frozenset(state["stop_words"]),
        punctuation=state["punctuation"],
    )
