"""Takes markup out of a text, so that none of it becomes a keyword.

Markup is HTML, the parts of Markdown that have letters in them, and emoticons such as [捂脸]. The
rest of Markdown, such as # and **, is punctuation, and so is in no phrase anyway.
"""

import re
from html import unescape

# This stands where markup was, so that no phrase reaches across it. It is Unicode's object
# replacement character, which the segmenter takes for a symbol.
PLACEHOLDER = "\ufffc"

# Scraped text is often escaped twice, as in &amp;nbsp;, and may have lost the semicolon of &nbsp;.
_ENTITY = re.compile(
    r"&(?:amp;)*(?P<name>[A-Za-z]\w{1,30};|#[0-9]{1,7};|#[xX]\w{1,6};|nbsp)", re.ASCII
)

# An attribute's name is ASCII, so that the comparison in `a<b 且 c>d` is no tag.
_ATTRIBUTES = r"""(?:\s++[-\w:@.]++(?:\s*+=\s*+(?:"[^"]*+"|'[^']*+'|[^\s<>]++))?)*+\s*+/?"""
_BLOCK_ELEMENTS = "p|hr|div|li|tr|td|th|h[1-6]|title|blockquote"

# These become line breaks, because they also end a sentence.
_BLOCK_MARKUP = [
    rf"(?i:</?(?:{_BLOCK_ELEMENTS}){_ATTRIBUTES}>)",
    # A script or a style sheet, with its content
    r"(?i:<(?P<element>script|style)\b(?:(?!</?(?P=element)).)*+</(?P=element)\s*>)",
    # A fenced block of code, or else a lone fence with the name of its language
    r"^[ \t>]*+(?P<fence>```|~~~)[^`\n]*+$(?:(?:(?!(?P=fence)).)*+(?P=fence))?",
    r"\A---\r?\n\w+:.*?^---",  # the front matter of a Markdown file
    r"^ {0,3}\[[^][\n]+\]: *[!-~]+[ \r]*$",  # the definition of a link: [id]: page.html
]
_INLINE_MARKUP = [
    # Any other tag. The <String> of Vec<String> is none.
    rf"<(?!(?<=\w<)[A-Z][a-z])/?[A-Za-z][-\w:]*+{_ATTRIBUTES}>",
    r"<!--(?:(?!<!--|-->).)*+-->|<[!?][A-Za-z][^<>]*+>",  # a comment or a declaration
    r"\{\{?#[^{}\n]*+\}\}?",  # an anchor or an inclusion: {#install}
    # ASCII in brackets: [doge], a footnote [^note], a link's label, and a forum's [color=red]
    r"\[[!^/]?[-\w]++(?:=[^][\s]*+)?\]",
    r"[\[［](?u:\w{1,5}|\w{1,10}_\w{1,10})[\]］]",  # an emoticon: [捂脸], [笑cry] or [doge_金箍]
    r"(?<![\w:]):[a-z]\w++:(?![\w:])",  # an emoji's short code, such as :smile:
]
_BLOCK, _INLINE = (
    re.compile("|".join(patterns), re.ASCII | re.DOTALL | re.MULTILINE)
    for patterns in (_BLOCK_MARKUP, _INLINE_MARKUP)
)

# These two are markup around a text that stays.
# A link is [text](page.html "title") or [text][its-label], but not [捂脸](真的) or [捂脸][doge].
_LINK = re.compile(
    r"""\[(?P<text>[^][\n]*+)\]
    (?: \( (?=[^()\s]*?[\w/\#]) (?:[^()\s]|\([^()\s]*+\))*+ (?:\ "[^"\n]*+")? \)
      | \[ \w++-[-\w]++ \] )""",
    re.ASCII | re.VERBOSE,
)
# The segmenter would keep the last underscore of _emphasis_ in the word.
_UNDERSCORED = re.compile(r"(?<!\w)(_{1,3})(?P<text>[A-Za-z][^_\n]*+)\1(?!\w)", re.ASCII)


def without_markup(text: str) -> str:
    """Return the text with its entities decoded, and a line break or `PLACEHOLDER` for markup."""
    text = _BLOCK.sub("\n", _ENTITY.sub(_decoded, text))
    for pattern in _LINK, _UNDERSCORED:
        text = pattern.sub(rf"{PLACEHOLDER}\g<text>{PLACEHOLDER}", text)
    return _INLINE.sub(PLACEHOLDER, text)


def _decoded(entity: re.Match[str]) -> str:
    """Return the character that an entity stands for. An invisible one counts as markup."""
    character = unescape(f"&{entity['name']}")
    if len(character) > 1:  # HTML has no such entity. An example is the &D2; of R&D2;.
        return entity[0]
    return character if character.isprintable() and character.strip() else PLACEHOLDER
