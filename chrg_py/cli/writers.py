"""The output formats of `chrg segment`. Each function returns whole lines, with their newlines."""

import re
from json.encoder import encode_basestring
from typing import TYPE_CHECKING

from chrg_py.files.jsonl import UNSAFE_IN_JSON, safe_json
from chrg_py.text.kinds import INVISIBLES

if TYPE_CHECKING:
    from chrg_py.segmenter.results import Segmentation

_UNIVERSAL_TAGS = re.compile(
    "ADJ|ADP|ADV|AUX|CCONJ|DET|INTJ|NOUN|NUM|PART|PRON|PROPN|PUNCT|SCONJ|SYM|VERB|X"
)
_TABS_AND_LINE_BREAKS = re.compile("[\t\n\v\f\r\x1c-\x1e\x85\u2028\u2029]")
_NOT_SPACE = re.compile(rf"[^\s{INVISIBLES}]")
_SPACE_ESCAPES = {" ": r"\s", "\t": r"\t", "\r": r"\r", "\n": r"\n"}


def as_text(segmentation: "Segmentation", pos: bool = False) -> str:
    """Write the words separated by spaces. With `pos` each is `word/TAG`, and X means no tag."""
    if pos:
        return " ".join([f"{token.text}/{token.tag or 'X'}" for token in segmentation]) + "\n"
    return " ".join(segmentation.words) + "\n"


def as_jsonl(segmentation: "Segmentation", **more: float) -> str:
    """Write `{"text", "tokens": [{"text", "start", "end", "tag"}]}`, then the keys of `more`."""
    quote = encode_basestring  # formatting the line directly is faster than `json.dumps`
    tokens = ", ".join(
        [
            f'{{"text": {quote(text)}, "start": {start}, "end": {end}, '
            f'"tag": {"null" if tag is None else quote(tag)}}}'
            for text, start, end, tag in segmentation
        ]
    )
    rest = "".join(f', "{key}": {value}' for key, value in more.items())
    line = f'{{"text": {quote(segmentation.text)}, "tokens": [{tokens}]{rest}}}\n'
    return safe_json(line) if UNSAFE_IN_JSON.search(segmentation.text) else line


def as_conllu(segmentation: "Segmentation", **comments: object) -> str:
    """Write one CoNLL-U sentence, with `comments` such as `sent_id`. No words give no lines.

    Universal tags go into UPOS and others into XPOS. MISC records the spaces as UDPipe does.
    """
    text, tokens = segmentation.text, list(segmentation)
    if not tokens:
        return ""
    lines = [f"# {key} = {value}" for key, value in comments.items()]
    lines.append(f"# text = {_TABS_AND_LINE_BREAKS.sub(' ', text).strip()}")
    next_starts = [*(token.start for token in tokens[1:]), len(text)]
    for number, (word, start, end, tag) in enumerate(tokens, 1):
        indent = _leading_spaces(text[:start]) if number == 1 else ""
        misc = [f"SpacesBefore={_escape(indent)}"] if indent else []
        spaces = _leading_spaces(text[end : next_starts[number - 1]])
        if not spaces:
            misc.append("SpaceAfter=No")
        elif spaces != " ":
            misc.append(f"SpacesAfter={_escape(spaces)}")
        tags = f"{tag}\t_" if tag and _UNIVERSAL_TAGS.fullmatch(tag) else f"_\t{tag or '_'}"
        form = word if word.isprintable() else _TABS_AND_LINE_BREAKS.sub(" ", word)
        lines.append(f"{number}\t{form}\t_\t{tags}\t_\t_\t_\t_\t{'|'.join(misc) or '_'}")
    return "\n".join(lines) + "\n\n"


def _leading_spaces(between: str) -> str:
    """Return the spaces that begin the text between two tokens, which may hold dropped words."""
    return between and _NOT_SPACE.split(between, maxsplit=1)[0]


def _escape(spaces: str) -> str:
    return "".join(_SPACE_ESCAPES.get(space) or f"\\u{ord(space):04X}" for space in spaces)
