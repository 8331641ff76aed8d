"""What an explanation shows, both as text (terminal.py) and as HTML (lattice_picture.py).

Both show the result, a sentence on the runner-up, and then the candidate words in *sections*:
stretches of the text that are short enough to fit a screen.
"""

from collections.abc import Iterator, Sequence

from chrg_py.segmenter.explain.candidates import Candidate
from chrg_py.segmenter.results import Segmentation
from chrg_py.text.display import replace_unprintable

# Nearly every character is a dictionary word, and to list them all would bury the other candidates.
# One is shown only if its best reading loses by less than this weight, which is a matter of taste.
_LARGEST_SHOWN_LOSS = 5.0
_SECTION_LENGTH = 12  # characters; a section usually has this many, and about twice at most


def summary(result: Segmentation, runner_up: Segmentation | None, margin: float | None) -> str:
    """Say in a sentence by how much the result won, and where the runner-up differs."""
    if runner_up is None:
        return "There is no other reading."
    spans = {(token.start, token.end) for token in result}
    differing = (token.text for token in runner_up if (token.start, token.end) not in spans)
    words = replace_unprintable(" ".join(differing))
    if margin is None:
        return f"Learnt rules changed the path that won, which had {words}."
    if margin < 0:
        return (
            f"The method chose this, although the reading with {words} weighs {-margin:.2f} more."
        )
    return f"It wins by {margin:.2f} over the reading with {words}."


def words_line(result: Segmentation) -> str:
    """Write the result as `chrg segment` does."""
    return replace_unprintable(" ".join(f"{t.text}/{t.tag}" if t.tag else t.text for t in result))


def sections(text: str, candidates: Sequence[Candidate]) -> Iterator[list[Candidate]]:
    """Group the candidates that are worth showing, which come by start, into sections.

    A new section starts at a word that no earlier candidate overlaps, once the section is long
    enough. After punctuation or a space, half the usual length is enough.
    """
    section: list[Candidate] = []
    end = 0
    for candidate in filter(_is_worth_showing, candidates):
        if section and candidate.start > section[-1].start:
            length = candidate.start - section[0].start
            follows_word = text[candidate.start - 1].isalnum()
            long_enough = _SECTION_LENGTH if follows_word else _SECTION_LENGTH // 2
            is_clean_break = candidate.start >= end and candidate.text[0].isalnum()
            # Candidates can overlap without end, and a section's chart grows as the square of its
            # length. So a long section ends even without a clean break.
            if (is_clean_break and length >= long_enough) or length >= 2 * _SECTION_LENGTH:
                yield section
                section = []
        section.append(candidate)
        end = max(end, candidate.end)
    if section:
        yield section


def weight_texts(candidate: Candidate) -> tuple[str, str]:
    """Format a candidate's weight, and by how much the best reading that has it loses."""
    if candidate.weight is None or candidate.behind is None:
        return "", "" if candidate.chosen else "barred"
    return f"{candidate.weight:.2f}", "" if candidate.chosen else f"{candidate.behind:.2f}"


def _is_worth_showing(candidate: Candidate) -> bool:
    is_ordinary = len(candidate.text) == 1 and candidate.origin in ("dictionary", "unknown")
    return candidate.chosen or not is_ordinary or (candidate.behind or 0) < _LARGEST_SHOWN_LOSS
