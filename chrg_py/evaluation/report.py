"""Turns scores into named figures, and formats figures and mistakes as tables of text."""

from collections.abc import Iterator, Mapping, Sequence

from chrg_py.evaluation.mistakes import Difference
from chrg_py.evaluation.scores import Overlap, Scores

Figures = dict[str, float | None]

# The name of each figure, as in JSON, and its label in the table. Figures come in this order.
_LABELS = {
    "sentences": "Sentences",
    "gold_words": "Gold words",
    "system_words": "System words",
    "right_words": "Right words",
    "precision": "Word precision",
    "recall": "Word recall",
    "f1": "Word F1",
    "crossing_words": "Crossing words",
    "crossing_per_1000": "Crossing in 1,000 gold words",
    "oov_rate": "OOV rate",
    "oov_recall": "OOV recall",
    "iv_recall": "IV recall",
    "sentence_accuracy": "Sentence accuracy",
    "tagged_precision": "Tagged precision",
    "tagged_recall": "Tagged recall",
    "tagged_f1": "Tagged F1",
    "tagged_sentence_accuracy": "Tagged sentence accuracy",
    "boundary_precision": "Boundary precision",
    "boundary_recall": "Boundary recall",
    "boundary_f1": "Boundary F1",
    "boundary_f05": "Boundary F0.5",
    "han_boundary_precision": "Han-Han boundary precision",
    "han_boundary_recall": "Han-Han boundary recall",
    "han_boundary_f1": "Han-Han boundary F1",
    "han_boundary_f05": "Han-Han boundary F0.5",
    "character_tag_accuracy": "Character tag accuracy",
    "tags_per_character": "Tags per character",
    "words_per_sentence": "Words per sentence",
    "words_per_right_sentence": "Words per right sentence",
    "words_per_right_tagged_sentence": "Words per right tagged sentence",
    "mean_analyses": "Analyses per sentence, mean",
    "median_analyses": "Analyses per sentence, median",
}
ANY_ALTERNATIVE = "Any alternative*"
_FOOTNOTE = "* An upper bound: an answer counts as right if any of the analyses has it."

# In terminal cells. A longer item sticks out, rather than widening its column for all rows.
_MAX_COLUMN_WIDTH = 30


def figures(scores: Scores) -> Figures:
    """Return the measured figures by name. A figure is None if there was nothing to count."""
    words, sentences, unknown = scores.words, scores.sentences.total, scores.out_of_vocabulary
    found: Figures = {
        "sentences": sentences,
        "gold_words": words.gold,
        "system_words": words.system,
        "right_words": words.right,
        **_rates("", words),
        "crossing_words": scores.crossing,
        "crossing_per_1000": 1000 * scores.crossing / words.gold if words.gold else None,
        "sentence_accuracy": scores.sentences.percent,
        **_rates("boundary_", scores.boundaries),
        "boundary_f05": scores.boundaries.f05,
        **_rates("han_boundary_", scores.han_boundaries),
        "han_boundary_f05": scores.han_boundaries.f05,
        "character_tag_accuracy": scores.character_tags.percent,
        "tags_per_character": scores.tags_per_character.mean,
        "words_per_sentence": words.system / max(sentences, 1),
        "words_per_right_sentence": scores.words_per_right_sentence.mean,
        "mean_analyses": scores.mean_analyses,
        "median_analyses": scores.median_analyses,
    }
    if unknown.total or scores.in_vocabulary.total:
        found["oov_rate"] = 100 * unknown.total / words.gold
        found["oov_recall"] = unknown.percent
        found["iv_recall"] = scores.in_vocabulary.percent
    if scores.tagged:
        found |= _rates("tagged_", scores.tagged_words)
        found["tagged_sentence_accuracy"] = scores.tagged_sentences.percent
        found["words_per_right_tagged_sentence"] = scores.words_per_right_tagged_sentence.mean
    return {name: found[name] for name in _LABELS if name in found}


def table(columns: Mapping[str, Figures]) -> str:
    """Return figures side by side, under their headings if there are several columns."""
    rows = [["", *columns]] if len(columns) > 1 else []
    for name, label in _LABELS.items():
        if any(name in column for column in columns.values()):
            rows.append([label, *(_number(column.get(name)) for column in columns.values())])
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    lines = [
        "  ".join([label.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
        for label, *cells in rows
    ]
    return "\n".join([*lines, _FOOTNOTE] if ANY_ALTERNATIVE in columns else lines)


def difference_table(title: str, wrong: str, differences: Sequence[Difference], top: int) -> str:
    """Return the first `top` differences under a title. `wrong` heads the column of wrong words."""
    total = sum(difference.occurrences for difference in differences)
    heading = f"{title}: {total:,}"
    if len(differences) > top:
        heading += f" (the commonest {top:,} of {len(differences):,} kinds)"
    rows = [
        [str(count), " ".join(gold), " ".join(system), str(line), context]
        for gold, system, count, line, context in differences[:top]
    ]
    header = ["Count", "Gold", wrong, "Line", "Context"]
    return "\n".join([heading, *_aligned([header, *rows])] if rows else [heading])


def _aligned(rows: list[list[str]]) -> Iterator[str]:
    """Yield the rows as lines, padded by display width, with the numbers aligned right."""
    from rich.cells import cell_len

    rows = [["".join(c if c.isprintable() else "�" for c in cell) for cell in row] for row in rows]
    widths = [
        min(max(map(cell_len, cells)), _MAX_COLUMN_WIDTH) for cells in zip(*rows, strict=True)
    ]
    for row in rows:
        cells = []
        for column, (cell, width) in enumerate(zip(row, widths, strict=True)):
            padding = " " * (width - cell_len(cell))
            cells.append(padding + cell if rows[0][column] in ("Count", "Line") else cell + padding)
        yield "  ".join(cells).rstrip()


def _rates(prefix: str, overlap: Overlap) -> Figures:
    return {prefix + name: getattr(overlap, name) for name in ("precision", "recall", "f1")}


def _number(value: float | None) -> str:
    if value is None:
        return "-"
    if isinstance(value, int):
        return f"{value:,}"
    return f"{value:.2f}" if value < 1e6 else f"{value:.2e}"
