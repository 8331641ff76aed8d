"""Rebuilds the default model: python -m building.default_model --data DIR"""

from pathlib import Path

import click

from building.default_model.recipe import build
from chrg_py.errors import ChrgError
from chrg_py.files import atomic_output, check_output
from chrg_py.segmenter.model.model_file import DEFAULT_PATH


@click.command()
@click.option(
    "--data",
    required=True,
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="The folder of the corpora that the model card lists.",
)
@click.option("-o", "--output", type=click.Path(), help="By default, the model in the package.")
def main(data: Path, output: str | None) -> None:
    """Rebuild the default model."""
    try:
        check_output(output or DEFAULT_PATH, [])
        model = build(data)
        with atomic_output(output or DEFAULT_PATH, binary=True) as file:
            file.write(model)
    except ChrgError as error:
        raise click.ClickException(str(error)) from None


if __name__ == "__main__":
    main()
