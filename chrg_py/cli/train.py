"""chrg train"""

import click

from chrg_py.cli.options import encoding_option
from chrg_py.files import atomic_output, check_output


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
    from chrg_py.training.model import read_examples, train

    check_output(output, corpora)
    sources = [read_examples(path, encoding) for path in corpora]
    model = train(sources, closed)
    with atomic_output(output, binary=True) as file:
        file.write(model)
    examples = [example for source in sources for example in source]
    words = sum(len(example.words) for example in examples)
    tags = len({tag for example in examples for tag in example.tags or () if tag})
    click.echo(
        f"Wrote {output}: learnt from {len(examples):,} sentences with {words:,} words, "
        f"and {tags or 'no'} tags.",
        err=True,
    )
