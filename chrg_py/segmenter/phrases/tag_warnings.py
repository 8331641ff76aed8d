"""Warns of mistakes with tags that leave a grammar valid, but make it find all words or none."""

import re
import warnings
from collections.abc import Collection

from chrg_py.engine import Source
from chrg_py.segmenter.rules.lint import warn_of_unquoted_text
from chrg_py.segmenter.settings import Settings

# The model's universal tags, apart from X, which is also a usual name for a variable.
_UNIVERSAL = "ADJ|ADP|ADV|AUX|CCONJ|DET|INTJ|NOUN|NUM|PART|PRON|PROPN|PUNCT|SCONJ|SYM|VERB"
# Finds `word(W, NOUN)` outside a comment.
_UNQUOTED_TAG = re.compile(rf"^[^%\n]*?\bword\([^(),\n]*,\s*({_UNIVERSAL})\s*\)", re.MULTILINE)


def warn_of_unquoted(source: Source) -> None:
    """Warn of text and tags that lack quotes, so that Prolog reads them as variables."""
    warn_of_unquoted_text(source)
    for found in _UNQUOTED_TAG.finditer(source.text):
        line, tag = source.text.count("\n", 0, found.end()) + 1, found[1]
        warnings.warn(
            f"{source.name}:{line}: {tag} is a variable, and matches any tag. Write '{tag}'.",
            stacklevel=2,
        )


def warn_of_wrong_tagset(grammar_name: str, tags: Collection[str], settings: Settings) -> None:
    """Warn if all the `tags` that a grammar matches seem to be of the other tag set.

    An example is `word(W, n)` when the segmenter gives universal tags. A tag that the user's
    dictionaries or rules mention is never wrong, and a model of the user's or learnt rules may
    give any tag.
    """
    dictionaries = filter(None, (settings.user_dictionary, settings.force_dictionary))
    users_tags = {tag for dictionary in dictionaries for tag in dictionary.lexicon.tag_names}
    rules = "".join(source.text for source in settings.rules)
    is_upos = settings.tagset == "upos"
    wrong = [
        tag
        for tag in tags
        if bool(re.fullmatch(f"{_UNIVERSAL}|X", tag)) != is_upos
        and not (tag in users_tags or re.search(rf"\b{re.escape(tag)}\b", rules))
    ]
    may_give_any_tag = isinstance(settings.model, bytes) or settings.corrections
    if wrong and len(wrong) == len(tags) and not may_give_any_tag:
        other = "n, v and nr" if is_upos else "'NOUN', 'VERB' and 'PROPN'"
        warnings.warn(
            f"{grammar_name}: No word gets the tag {wrong[0]!r} in the tagset {settings.tagset}. "
            f"For {other}, choose the tagset {'pku' if is_upos else 'upos'}.",
            stacklevel=2,
        )
