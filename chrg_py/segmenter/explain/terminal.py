"""An explanation as text for a terminal.

Each section of the text is a chart with a line for each candidate word, which stands under its own
characters. A star marks the chosen words.
"""

from collections.abc import Iterator, Sequence

from chrg_py.segmenter.explain.candidates import Candidate
from chrg_py.segmenter.explain.presentation import sections, weight_texts, words_line
from chrg_py.segmenter.results import Segmentation
from chrg_py.text.display import replace_unprintable, text_width

_MOST_PADDING = 80  # columns; so that one very long word, such as a URL, cannot widen every line


def render(
    result: Segmentation,
    candidates: Sequence[Candidate],
    summary: str,
    advice: str,
    rules: list[str] | None,
) -> str:
    """Return the explanation, without a final line feed.

    `rules` are those that give the wanted words, or None if none were wanted. `advice` says where
    to put them.
    """
    lines = [words_line(result), summary]
    text = replace_unprintable(result.text)
    for section in sections(result.text, candidates):
        lines += ["", *_chart(text, section)]
    if rules:
        lines += ["", f"% {advice}", *rules]
    elif rules is not None:
        lines += ["", "% These are already the wanted words."]
    return "\n".join(lines)


def _chart(text: str, section: list[Candidate]) -> Iterator[str]:
    first, last = section[0].start, max(candidate.end for candidate in section)
    width = min(text_width(text[first:last]), _MOST_PADDING)
    yield f"  {text[first:last]}   weight   behind  origin"
    for candidate in section:
        indent = " " * text_width(text[first : candidate.start])
        word = indent + replace_unprintable(candidate.text)
        weight, behind = weight_texts(candidate)
        yield (
            f"{'*' if candidate.chosen else ' '} {word}{' ' * (width - text_width(word))}"
            f" {weight:>8} {behind:>8}  {replace_unprintable(candidate.origin)}"
        )
