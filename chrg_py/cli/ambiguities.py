"""`chrg ambiguities`: prints the parts of a text that can be cut in more than one way.

A maximal ambiguous segment is a stretch of text that no candidate word crosses into or out of. A
reading is one way to cut it into words.
"""

from typing import Any

import click

from chrg_py.cli.inputs import Inputs, text_options
from chrg_py.cli.options import segmenter_options
from chrg_py.files import write_output
from chrg_py.files.jsonl import json_line
from chrg_py.segmenter.results import Ambiguity


@click.command()
@text_options
@segmenter_options
@click.option(
    "--nbest",
    type=click.IntRange(1, 1000),
    default=10,
    show_default=True,
    metavar="N",
    help="Print up to N readings of each segment.",
)
@click.option(
    "--format",
    "output_format",
    type=click.Choice(["text", "jsonl"]),
    default="text",
    show_default=True,
    help="Plain text, or one JSON object for each line of input.",
)
def command(
    files: tuple[str, ...],
    texts: tuple[str, ...],
    output: str | None,
    settings: dict[str, Any],
    nbest: int,
    output_format: str,
) -> None:
    """Print maximal ambiguous segments and their readings.

    A segment is a stretch of text that no candidate word crosses into or out of. Its readings are
    the ways to cut it into words, likeliest first.
    """
    from chrg_py import Segmenter

    lines = Inputs(files, texts, output, settings).lines()
    segmenter = Segmenter(**settings)
    write = _as_json if output_format == "jsonl" else _as_text
    write_output(output, (write(line, segmenter.ambiguities(line, nbest)) for line in lines))


def _as_text(line: str, segments: list[Ambiguity]) -> str:
    """Write all the segments on one line, and then a line of readings for each ambiguous one."""
    lines = [" ".join(segment.text for segment in segments)]
    for text, start, end, readings, complete in segments:
        if len(readings) > 1 or not complete:
            listed = [" ".join(words) for words in readings]
            if not complete:
                listed.append("...")
            lines.append(f"  {start}-{end} {text}: {' | '.join(listed)}")
    return "\n".join(lines) + "\n"


def _as_json(line: str, segments: list[Ambiguity]) -> str:
    return json_line({"text": line, "segments": [segment._asdict() for segment in segments]})
