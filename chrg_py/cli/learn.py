"""`chrg learn`: learns correction rules from the mistakes that a segmenter makes on a corpus."""

from typing import Any

import click

from chrg_py.cli.options import files_in, segmenter_options
from chrg_py.files import atomic_output, check_output

_SHARE = click.FloatRange(0, 1)


@click.command()
@click.argument(
    "corpora", metavar="CORPUS...", nargs=-1, required=True, type=click.Path(allow_dash=True)
)
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(allow_dash=True),
    help="The rule file to write.",
)
@click.option(
    "--min-score",
    type=click.IntRange(1),
    default=5,
    show_default=True,
    metavar="N",
    help="A rule must fix at least N more mistakes than it makes. Try 3 for a small corpus.",
)
@click.option(
    "--min-accuracy",
    type=_SHARE,
    default=0.75,
    show_default=True,
    metavar="SHARE",
    help="A rule must be right in at least this share of the cases where it applies.",
)
@click.option(
    "--optional",
    type=_SHARE,
    default=0.0,
    metavar="SHARE",
    help="Set aside this share of the corpus, such as 0.5, for learning optional rules, which add "
    "alternative readings.",
)
@click.option(
    "--optional-accuracy",
    type=_SHARE,
    metavar="SHARE",
    help="Like --min-accuracy, for optional rules. A lower value gives more alternatives.",
)
@click.option(
    "--templates",
    type=click.Path(),
    multiple=True,
    help="The rule templates to use: a file, 'default', or 'paper' for those of Forst and Fang. "
    "Repeatable.",
)
@segmenter_options
def command(
    corpora: tuple[str, ...],
    output: str,
    min_score: int,
    min_accuracy: float,
    optional: float,
    optional_accuracy: float | None,
    templates: tuple[str, ...],
    settings: dict[str, Any],
) -> None:
    """Learn rules that bring a segmenter closer to corrected text.

    A CORPUS is a file of words separated by spaces, or in word/TAG or CoNLL-U format. With --pos,
    the rules also learn its tags. To use the rules, pass them to --rules together with the same
    segmenter options that you give here.
    """
    from chrg_py.formats.corpus import load_corpus
    from chrg_py.training.corrections import learning
    from chrg_py.training.corrections.scoreboard import Thresholds

    check_output(output, [*corpora, *templates, *files_in(settings)])
    learnt = learning.learn(
        [load_corpus(path, path, settings["encoding"]) for path in corpora],
        settings,
        Thresholds(min_score, min_accuracy),
        optional,
        optional_accuracy,
        templates or learning.DEFAULT_TEMPLATES,
        show=True,
    )
    with atomic_output(output) as file:
        file.write(learnt.text)
    click.echo("\n".join(learnt.summary), err=True)
