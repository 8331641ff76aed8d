"""Warns of the slips with tags that still make a valid grammar, which then finds all or nothing."""

import re
import warnings
from collections.abc import Collection

from chrg_py.engine import Source
from chrg_py.segmenter.rules.lint import warn_of_unquoted_text
from chrg_py.segmenter.settings import Settings

_UNIVERSAL = "ADJ|ADP|ADV|AUX|CCONJ|DET|INTJ|NOUN|NUM|PART|PRON|PROPN|PUNCT|SCONJ|SYM|VERB"
_UNQUOTED_TAG = re.compile(rf"^[^%\n]*?\bword\([^(),\n]*,\s*({_UNIVERSAL})\s*\)", re.MULTILINE)


def warn_of_unquoted(source: Source) -> None:
    """Warn of text and tags that Prolog reads as variables."""
    warn_of_unquoted_text(source)
    for found in _UNQUOTED_TAG.finditer(source.text):
        line, tag = source.text.count("\n", 0, found.end()) + 1, found[1]
        warnings.warn(
            f"{source.name}:{line}: {tag} is a variable, and matches any tag. Write '{tag}'.",
            stacklevel=2,
        )


def warn_of_foreign_tags(name: str, tags: Collection[str], settings: Settings) -> None:
    """Warn if none of the `tags` that a grammar asks for is of the default model's tag set."""
    dictionaries = filter(None, (settings.user_dictionary, settings.force_dictionary))
    given = {tag for dictionary in dictionaries for tag in dictionary.lexicon.tag_names}
    rules = "".join(source.text for source in settings.rules)
    is_upos = settings.tagset == "upos"
    foreign = [
        tag
        for tag in tags
        if bool(re.fullmatch(f"{_UNIVERSAL}|X", tag)) != is_upos
        and not (tag in given or re.search(rf"\b{re.escape(tag)}\b", rules))
    ]
    has_own_tags = isinstance(settings.model, bytes) or settings.corrections
    if foreign and len(foreign) == len(tags) and not has_own_tags:
        other = "n, v and nr" if is_upos else "'NOUN', 'VERB' and 'PROPN'"
        warnings.warn(
            f"{name}: No word gets the tag {foreign[0]!r} in the tagset {settings.tagset}. "
            f"For {other}, choose the tagset {'pku' if is_upos else 'upos'}.",
            stacklevel=2,
        )
