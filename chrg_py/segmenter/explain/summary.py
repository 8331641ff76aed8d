"""What the terminal's and the browser's view of an explanation have in common."""

import re
from collections.abc import Iterator, Sequence

from chrg_py.segmenter.explain.rivals import Candidate
from chrg_py.segmenter.results import Segmentation

# Nearly every character is a dictionary word, and listing the hopeless ones would bury the rest.
_HOPELESS = 5.0
_SECTION_LENGTH = 12
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def summary(result: Segmentation, runner_up: Segmentation | None, margin: float | None) -> str:
    """Say in a sentence by how much the result won, and where the runner-up differs."""
    if runner_up is None:
        return "There is no other reading."
    spans = {token[1:3] for token in result}
    rival = printable(" ".join(token.text for token in runner_up if token[1:3] not in spans))
    if margin is None:
        return f"Learnt rules changed the path that won, which had {rival}."
    if margin < 0:
        return (
            f"The method chose this, although the reading with {rival} weighs {-margin:.2f} more."
        )
    return f"It wins by {margin:.2f} over the reading with {rival}."


def words_line(result: Segmentation) -> str:
    """Write the result as `chrg segment` does."""
    return printable(" ".join(f"{t.text}/{t.tag}" if t.tag else t.text for t in result))


def sections(text: str, candidates: Sequence[Candidate]) -> Iterator[list[Candidate]]:
    """Group the candidates worth showing into stretches that fit a screen."""
    section: list[Candidate] = []
    end = 0
    for candidate in filter(_is_worth_showing, candidates):
        if section and candidate.start > section[-1].start:
            length = candidate.start - section[0].start
            pause = not text[candidate.start - 1].isalnum() and length >= _SECTION_LENGTH // 2
            is_apart = candidate.start >= end and candidate.text[0].isalnum()
            # Rivals can overlap without end, and a section's size grows as its length squared.
            if (is_apart and (pause or length >= _SECTION_LENGTH)) or length >= 2 * _SECTION_LENGTH:
                yield section
                section = []
        section.append(candidate)
        end = max(end, candidate.end)
    if section:
        yield section


def figures(candidate: Candidate) -> tuple[str, str]:
    """Return the candidate's weight, and how far behind it is, as text."""
    if candidate.weight is None or candidate.behind is None:
        return "", "" if candidate.chosen else "barred"
    return f"{candidate.weight:.2f}", "" if candidate.chosen else f"{candidate.behind:.2f}"


def printable(text: str) -> str:
    """Replace the characters that would upset a terminal or a page, one for one."""
    return _UNPRINTABLE.sub(lambda found: " " if found[0].isspace() else "\ufffd", text)


def _is_worth_showing(candidate: Candidate) -> bool:
    plain = len(candidate.text) == 1 and candidate.origin in ("dictionary", "unknown")
    return candidate.chosen or not plain or (candidate.behind or 0) < _HOPELESS
