"""`train`: from corpus files to a model file, for Python and for `chrg train`."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from chrg_py.errors import InputError
from chrg_py.files import FilePath, atomic_output, check_output
from chrg_py.stable_names import stable_name
from chrg_py.training import model


@stable_name
def train(
    corpora: FilePath | Iterable[FilePath],
    output: FilePath,
    closed: bool = False,
    *,
    encoding: str | None = None,
) -> Path:
    """Learn a model from segmented text, as `chrg train` does, and return the path of its file.

    Use the model with `Segmenter(model=path)`. If the corpora have tags, it learns them too.

    Args:
        corpora: A file or a list of files: words separated by spaces, `word/TAG`, or CoNLL-U.
        output: The model file to write.
        closed: Whether to learn from the corpora alone, without the default dictionary.
        encoding: The encoding of the files, where it cannot be detected.

    Raises:
        ChrgError: A corpus cannot be used, or the output cannot be written.
    """
    if isinstance(corpora, str | bytes) or not isinstance(corpora, Iterable):
        corpora = [corpora]
    paths = [_checked_path("corpora", path) for path in corpora]
    if not paths:
        raise InputError("corpora is empty. Give the path of at least one segmented text.")
    write_model(paths, _checked_path("output", output), closed, encoding)
    return Path(output)


def write_model(
    corpora: Sequence[FilePath], output: FilePath, closed: bool, encoding: str | None
) -> list[model.Example]:
    """Train a model into the file `output`, and return the sentences that it learnt from."""
    check_output(output, corpora)
    sources = [model.read_examples(path, encoding) for path in corpora]
    trained = model.train(sources, closed)
    with atomic_output(output, binary=True) as file:
        file.write(trained)
    return [example for source in sources for example in source]


def _checked_path(argument: str, value: object) -> FilePath:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{argument} takes the path of a file, not {type(value).__name__}.")
    return value
