"""`chrg train`: learns a model from segmented text."""

import click

from chrg_py.cli.options import encoding_option


@click.command()
@click.argument("corpora", metavar="CORPUS...", nargs=-1, required=True, type=click.Path())
@click.option("-o", "--output", required=True, type=click.Path(), help="The model file to write.")
@click.option("--closed", is_flag=True, help="Use nothing but the corpus: no default dictionary.")
@encoding_option
def command(corpora: tuple[str, ...], output: str, closed: bool, encoding: str | None) -> None:
    """Learn a model from segmented text.

    A CORPUS has spaces between its words, or is word/TAG or CoNLL-U text. If it has tags, the
    model learns them too. Use the model with --model.
    """
    from chrg_py.training.api import write_model

    examples = write_model(corpora, output, closed, encoding)
    words = sum(len(example.words) for example in examples)
    tags = len({tag for example in examples for tag in example.tags or () if tag})
    click.echo(
        f"Wrote {output}: learnt from {len(examples):,} sentences with {words:,} words, "
        f"and {tags or 'no'} tags.",
        err=True,
    )
