"""`chrg compile`: prints a lexicon as a CHR Grammar, or a grammar as CHR."""

import click

from chrg_py.cli.options import METHODS, encoding_option, lexicon_files, lexicon_option
from chrg_py.files import check_output, write_output


@click.command()
@click.argument("grammar", required=False, type=click.Path())
@lexicon_option
@click.option(
    "--method",
    type=click.Choice([*METHODS, "ambiguities"]),
    default="best",
    show_default=True,
    help="How the grammar chooses words. 'ambiguities' finds maximal ambiguous segments instead.",
)
@click.option("--chr", "as_chr", is_flag=True, help="Print the CHR that the grammar becomes.")
@encoding_option
@click.option("-o", "--output", type=click.Path(), help="Write to this file.")
def command(
    grammar: str | None,
    lexicon: tuple[str, ...],
    method: str,
    as_chr: bool,
    encoding: str | None,
    output: str | None,
) -> None:
    """Print a lexicon as a CHR Grammar, or a GRAMMAR as CHR."""
    from chrg_py.engine import Source, chr_text
    from chrg_py.segmenter.lexicon_grammar import compile_lexicon

    check_output(output, [grammar, *lexicon])
    if grammar is None:
        text = compile_lexicon(lexicon_files(lexicon) or "default", method, encoding=encoding)
        source = Source("<generated>", text)
    elif lexicon or not as_chr:
        raise click.UsageError(
            f"For the CHR of a grammar, write `chrg compile --chr {grammar}`. "
            "For the grammar of a lexicon, write `chrg compile --lexicon FILE`."
        )
    else:
        source = Source.from_file(grammar, encoding)
    write_output(output, [chr_text([source]) if as_chr else source.text])
