"""An explanation as HTML, with a picture of the word lattice for each section of the text.

The text runs along a line, with a dot at each gap where a candidate word starts or ends. Each
candidate is an arc between two dots, with a box on it. The chosen words lie above the text. The
competing words lie below it, in as many *lanes* (rows) as it takes to keep them from overlapping.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from chrg_py.segmenter.explain.candidates import Candidate
from chrg_py.segmenter.explain.presentation import sections, weight_texts, words_line
from chrg_py.segmenter.results import Segmentation
from chrg_py.text.display import text_width
from chrg_py.text.markup import HTML_END, SANS_SERIF_FONTS, escape, html_start

# Sizes in pixels, chosen for the look.
_MARGIN = 8
_LEAST_DOT_DISTANCE = 70
_COLUMN_WIDTH = 11  # half a Han character of the text
_LABEL_COLUMN_WIDTH = 8  # the same in a box, with a little to spare
_LEAST_BOX_WIDTH = 56
_BOX_HEIGHT = 38
_CORNER = 8  # the radius of an arc's corners
_LANE_HEIGHT = 46
_TEXT_Y = 78  # from the top of the picture to the dots

_CHOSEN_LANE = -1  # the text is in lane 0, and competing words are in lanes from 1 on

_STYLE = """<style>
.chrg{font:14px/1.5 FONTS;color:#1f2328;background:#fff;
 padding:12px 16px;text-align:left}
.chrg .words{font-size:22px;word-spacing:.3em;margin:0}
.chrg .scroll{overflow-x:auto;margin-top:16px}
.chrg text{text-anchor:middle;fill:#1f2328}
.chrg .characters{font-size:22px}
.chrg .figure{font-size:11px;fill:#57606a}
.chrg path{fill:none;stroke:#afb8c1;stroke-width:1}
.chrg rect{fill:#f6f8fa;stroke:#8c959f}
.chrg .chosen path{stroke:#1a7f37;stroke-width:2}
.chrg .chosen rect{fill:#dafbe1;stroke:#1a7f37}
.chrg .yours rect{stroke:#8250df;stroke-width:2.5}
.chrg .barred rect{fill:#ffebe9;stroke-dasharray:4 3}
.chrg .barred .word{text-decoration:line-through}
.chrg table{border-collapse:collapse}
.chrg td,.chrg th{padding:1px 12px 1px 0;text-align:left}
.chrg .number{text-align:right;font-variant-numeric:tabular-nums}
.chrg tr.chosen{color:#1a7f37;font-weight:600}
.chrg .legend{color:#57606a}
.chrg pre{background:#f6f8fa;padding:8px 12px;font-size:16px}
</style>""".replace("FONTS", SANS_SERIF_FONTS)
_LEGEND = (
    "Above the text: the chosen words and their weights. Below: the rivals, and how much less "
    "the best reading with each weighs. A purple border marks the work of a rule or a user entry."
)


def page(fragments: Iterable[str]) -> str:
    """Wrap what `render` returns into a whole page."""
    body = "<hr>\n".join(fragments)
    return f"{html_start('chrg explain', 'zh')}\n{body}{HTML_END}\n"


def render(
    result: Segmentation,
    candidates: Sequence[Candidate],
    summary: str,
    advice: str,
    rules: list[str] | None,
) -> str:
    """Return the explanation as a fragment of HTML that includes its style, as a notebook needs.

    `rules` are those that give the wanted words, if any. `advice` says where to put them.
    """
    parts = [f'<p class="words">{escape(words_line(result))}</p><p>{escape(summary)}</p>']
    if rules:
        parts.append(f"<p>{advice}</p>")
        parts.append("<pre>{}</pre>".format("\n".join(map(escape, rules))))
    parts.append(f'<p class="legend">{_LEGEND}</p>')
    for section in sections(result.text, candidates):
        parts.append(f'<div class="scroll">{_lattice_svg(result.text, section)}</div>')
        parts.append(f"<details><summary>Weights and origins</summary>{_table(section)}</details>")
    return '<div class="chrg">{}\n{}</div>\n'.format(_STYLE, "\n".join(parts))


def _lattice_svg(text: str, section: list[Candidate]) -> str:
    gaps = sorted({gap for candidate in section for gap in (candidate.start, candidate.end)})
    x = {gaps[0]: _MARGIN}  # the horizontal position of each gap's dot
    labels = []
    for start, end in pairwise(gaps):
        needed = (text_width(text[start:end]) + 2) * _COLUMN_WIDTH
        x[end] = x[start] + max(_LEAST_DOT_DISTANCE, needed)
        labels.append(
            f'<text class="characters" x="{(x[start] + x[end]) // 2}" y="{_TEXT_Y + 8}">'
            f"{escape(text[start:end])}</text>"
        )
    lanes = list(_lanes(section))
    arcs, boxes = zip(*(_arc_and_box(candidate, lane, x) for candidate, lane in lanes), strict=True)
    dots = [f'<circle cx="{dot_x}" cy="{_TEXT_Y}" r="3"/>' for dot_x in x.values()]
    width = x[gaps[-1]] + _MARGIN
    height = _TEXT_Y + max([0, *(lane for _, lane in lanes)]) * _LANE_HEIGHT + 26
    return (
        f'<svg width="{width}" height="{height}" role="img" aria-label="word lattice">'
        f"{''.join([*arcs, *boxes, *labels, *dots])}</svg>"
    )


def _lanes(section: list[Candidate]) -> Iterator[tuple[Candidate, int]]:
    """Yield each candidate with its lane. Shorter words get the lanes nearer to the text."""
    taken: list[set[int]] = []  # the positions that are covered in each lane
    for candidate in sorted(section, key=lambda candidate: candidate.end - candidate.start):
        if candidate.chosen:
            yield candidate, _CHOSEN_LANE
            continue
        positions = set(range(candidate.start, candidate.end))
        if all(positions & lane for lane in taken):
            taken.append(set())
        number = next(number for number, lane in enumerate(taken) if not positions & lane)
        taken[number] |= positions
        yield candidate, number + 1


def _arc_and_box(candidate: Candidate, lane: int, x: dict[int, int]) -> tuple[str, str]:
    left, right, y = x[candidate.start], x[candidate.end], _TEXT_Y + lane * _LANE_HEIGHT
    middle = (left + right) // 2
    wanted_width = max(_LEAST_BOX_WIDTH, (text_width(candidate.text) + 2) * _LABEL_COLUMN_WIDTH)
    width = min(wanted_width, right - left - 14)  # the arc stays visible on both sides
    weight, behind = weight_texts(candidate)
    if candidate.chosen:
        caption = weight
    elif weight:
        caption = f"{behind} less"
    else:
        caption = behind  # a barred word has no weight, and this says so
    bend = y + _CORNER if lane == _CHOSEN_LANE else y - _CORNER
    arc = (
        f"M{left} {_TEXT_Y}V{bend}Q{left} {y} {left + _CORNER} {y}"
        f"H{right - _CORNER}Q{right} {y} {right} {bend}V{_TEXT_Y}"
    )
    group = f'<g class="{_classes(candidate)}">'
    return (
        f'{group}<path d="{arc}"/></g>',
        f"{group}<title>{escape(candidate.origin)}</title>"
        f'<rect x="{middle - width // 2}" y="{y - _BOX_HEIGHT // 2}" width="{width}" '
        f'height="{_BOX_HEIGHT}" rx="6"/>'
        f'<text class="word" x="{middle}" y="{y - 2}">{escape(candidate.text)}</text>'
        f'<text class="figure" x="{middle}" y="{y + 13}">{caption}</text></g>',
    )


def _table(section: list[Candidate]) -> str:
    rows = ['<tr><th>word<th class="number">weight<th class="number">behind<th>origin']
    for candidate in section:
        weight, behind = weight_texts(candidate)
        rows.append(
            f'<tr class="{_classes(candidate)}"><td>{escape(candidate.text)}'
            f'<td class="number">{weight}<td class="number">{behind}<td>{escape(candidate.origin)}'
        )
    return f"<table>{''.join(rows)}</table>"


def _classes(candidate: Candidate) -> str:
    """Return the CSS classes of a candidate. "yours" is for a rule's or a user entry's work."""
    classes = {
        "chosen": candidate.chosen,
        "barred": candidate.weight is None and not candidate.chosen,
        "yours": candidate.origin not in ("dictionary", "model", "unknown"),
    }
    return " ".join(name for name, applies in classes.items() if applies)
