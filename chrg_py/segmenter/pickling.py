"""The state of a pickled `Segmenter`: its settings, as built-in types with a version number.

The state names no class of this package, so a pickle still opens after those classes change.
"""

from typing import Any

from chrg_py.engine import Source
from chrg_py.errors import check_pickle_version
from chrg_py.segmenter.lexicon import Lexicon
from chrg_py.segmenter.lexicon.user import UserDictionary
from chrg_py.segmenter.settings import Settings

VERSION = 2

# The defaults of the keys that version 1 lacks. Version 2 also stores, with each rule file, the
# files that it includes or loads.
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
        "user_entries": list(users.entries()) if users else [],
        "forced_entries": list(forced.entries()) if forced else [],
        "rules": [source.as_state() for source in settings.rules],
        "corrections": [source.as_state() for source in settings.corrections],
        "pos": settings.pos,
        "tagset": settings.tagset,
        "stop_words": sorted(settings.stop_words),
        "punctuation": settings.punctuation,
    }


def from_state(state: dict[str, Any]) -> Settings:
    """Return the settings that `to_state` wrote, in this release or an earlier one."""
    check_pickle_version("Segmenter", state["version"], VERSION)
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
