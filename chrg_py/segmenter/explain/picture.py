"""An explanation as HTML: the chosen path runs above the characters, and its rivals below."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import pairwise

from rich.cells import cell_len

from chrg_py.segmenter.explain.rivals import Candidate
from chrg_py.segmenter.explain.summary import figures, printable, sections, words_line
from chrg_py.segmenter.results import Segmentation

_MARGIN, _NARROWEST, _CELL, _LANE, _BASELINE = 8, 70, 11, 46, 78

_STYLE = """<style>
.chrg{font:14px/1.5 system-ui,"Noto Sans CJK SC",sans-serif;color:#1f2328;background:#fff;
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
</style>"""
_LEGEND = (
    "Above the text: the chosen words and their weights. Below: the rivals, and how much less "
    "the best reading with each weighs. A purple border marks the work of a rule or a user entry."
)


def page(fragments: Iterable[str]) -> str:
    """Wrap what `render` returns into a whole page."""
    head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
    body = "<hr>\n".join(fragments)
    return f'<!doctype html>\n<html lang="zh">{head}<title>chrg explain</title>\n{body}</html>\n'


def render(
    result: Segmentation,
    candidates: Sequence[Candidate],
    summary: str,
    advice: str,
    rules: list[str] | None,
) -> str:
    """Return the explanation as a fragment that carries its own style."""
    parts = [f'<p class="words">{escape(words_line(result))}</p><p>{escape(summary)}</p>']
    if rules:
        parts.append(f"<p>{advice}</p>")
        parts.append("<pre>{}</pre>".format("\n".join(map(_safe, rules))))
    parts.append(f'<p class="legend">{_LEGEND}</p>')
    for section in sections(result.text, candidates):
        parts.append(f'<div class="scroll">{_drawing(result.text, section)}</div>')
        parts.append(f"<details><summary>Weights and origins</summary>{_table(section)}</details>")
    return '<div class="chrg">{}\n{}</div>\n'.format(_STYLE, "\n".join(parts))


def _drawing(text: str, section: list[Candidate]) -> str:
    nodes = sorted({gap for candidate in section for gap in (candidate.start, candidate.end)})
    x = {nodes[0]: _MARGIN}
    labels = []
    for start, end in pairwise(nodes):
        x[end] = x[start] + max(_NARROWEST, (cell_len(text[start:end]) + 2) * _CELL)
        labels.append(
            f'<text class="characters" x="{(x[start] + x[end]) // 2}" y="{_BASELINE + 8}">'
            f"{_safe(text[start:end])}</text>"
        )
    lanes = list(_lanes(section))
    arcs, boxes = zip(*(_edge(candidate, lane, x) for candidate, lane in lanes), strict=True)
    dots = [f'<circle cx="{place}" cy="{_BASELINE}" r="3"/>' for place in x.values()]
    width = x[nodes[-1]] + _MARGIN
    height = _BASELINE + max([0, *(lane for _, lane in lanes)]) * _LANE + 26
    return (
        f'<svg width="{width}" height="{height}" role="img" aria-label="word lattice">'
        f"{''.join([*arcs, *boxes, *labels, *dots])}</svg>"
    )


def _lanes(section: list[Candidate]) -> Iterator[tuple[Candidate, int]]:
    """Put chosen words in lane -1, and each rival in the first lane with room, shortest first."""
    taken: list[set[int]] = []
    for candidate in sorted(section, key=lambda candidate: candidate.end - candidate.start):
        if candidate.chosen:
            yield candidate, -1
            continue
        places = set(range(candidate.start, candidate.end))
        if all(places & lane for lane in taken):
            taken.append(set())
        number = next(number for number, lane in enumerate(taken) if not places & lane)
        taken[number] |= places
        yield candidate, number + 1


def _edge(candidate: Candidate, lane: int, x: dict[int, int]) -> tuple[str, str]:
    """Return the arc of a candidate, and the box that sits on it."""
    left, right, y = x[candidate.start], x[candidate.end], _BASELINE + lane * _LANE
    middle, bend = (left + right) // 2, y + (8 if lane < 0 else -8)
    width = min(right - left - 14, max(56, cell_len(candidate.text) * 8 + 16))
    weight, behind = figures(candidate)
    figure = weight if candidate.chosen else f"{behind} less" if weight else behind
    arc = f"M{left} {_BASELINE}V{bend}Q{left} {y} {left + 8} {y}H{right - 8}Q{right} {y} {right} "
    group = f'<g class="{_classes(candidate)}">'
    return (
        f'{group}<path d="{arc}{bend}V{_BASELINE}"/></g>',
        f"{group}<title>{_safe(candidate.origin)}</title>"
        f'<rect x="{middle - width // 2}" y="{y - 19}" width="{width}" height="38" rx="6"/>'
        f'<text class="word" x="{middle}" y="{y - 2}">{_safe(candidate.text)}</text>'
        f'<text class="figure" x="{middle}" y="{y + 13}">{figure}</text></g>',
    )


def _table(section: list[Candidate]) -> str:
    rows = ['<tr><th>word<th class="number">weight<th class="number">behind<th>origin']
    for candidate in section:
        weight, behind = figures(candidate)
        rows.append(
            f'<tr class="{_classes(candidate)}"><td>{_safe(candidate.text)}'
            f'<td class="number">{weight}<td class="number">{behind}<td>{_safe(candidate.origin)}'
        )
    return f"<table>{''.join(rows)}</table>"


def _classes(candidate: Candidate) -> str:
    marks = {
        "chosen": candidate.chosen,
        "barred": candidate.weight is None and not candidate.chosen,
        "yours": candidate.origin not in ("dictionary", "model", "unknown"),
    }
    return " ".join(name for name, applies in marks.items() if applies)


def _safe(text: str) -> str:
    return escape(printable(text))
