"""An explanation as text: each rival stands under its characters."""

from collections.abc import Iterator, Sequence

from rich.cells import cell_len

from chrg_py.segmenter.explain.rivals import Candidate
from chrg_py.segmenter.explain.summary import figures, printable, sections, words_line
from chrg_py.segmenter.results import Segmentation

_WIDEST = 80


def render(
    result: Segmentation,
    candidates: Sequence[Candidate],
    summary: str,
    advice: str,
    rules: list[str] | None,
) -> str:
    """Return the explanation, without a final line feed."""
    lines = [words_line(result), summary]
    text = printable(result.text)
    for section in sections(result.text, candidates):
        lines += ["", *_chart(text, section)]
    if rules:
        lines += ["", f"% {advice}", *rules]
    elif rules is not None:
        lines += ["", "% These are already the wanted words."]
    return "\n".join(lines)


def _chart(text: str, section: list[Candidate]) -> Iterator[str]:
    first, last = section[0].start, max(candidate.end for candidate in section)
    width = min(cell_len(text[first:last]), _WIDEST)
    yield f"  {text[first:last]}   weight   behind  origin"
    for candidate in section:
        word = " " * cell_len(text[first : candidate.start]) + printable(candidate.text)
        weight, behind = figures(candidate)
        yield (
            f"{'*' if candidate.chosen else ' '} {word}{' ' * (width - cell_len(word))}"
            f" {weight:>8} {behind:>8}  {printable(candidate.origin)}"
        )
