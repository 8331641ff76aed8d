"""`chrg count`: writes a table of the input's words with their counts, commonest first."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from chrg_py.cli.inputs import decode_argument
from chrg_py.cli.jobs import JobRequest, job_options, map_work, open_inputs
from chrg_py.cli.options import filtering_segmenter_options
from chrg_py.errors import InputError
from chrg_py.files import write_output
from chrg_py.text.kinds import without_invisibles

if TYPE_CHECKING:
    from chrg_py import Segmenter
    from chrg_py.segmenter.pipeline import Pipeline

# What is counted: `(word,)`, or `(word, tag)` if the table has a column of tags.
_Key = tuple[str, ...]

_NO_TAG = "X"  # as `chrg segment --pos` writes it


@dataclass(frozen=True)
class _WordCounter:
    """Counts the words of a list of texts. It must pickle, to be sent to workers.

    Attributes:
        tags: The tags of the words to count. If there are none, all words are counted.
        by_tag: Whether a word has a count for each of its tags.
    """

    segmenter: "Segmenter"
    search: bool
    tags: frozenset[str]
    by_tag: bool

    def __call__(self, texts: list[str]) -> Counter[_Key]:
        # A word looks the same with a zero-width space in it, so it must not get a second row.
        results = self.segmenter.segment_many(map(without_invisibles, texts), search=self.search)
        if not (self.tags or self.by_tag):
            return Counter((word,) for result in results for word in result.words)
        tagged = ((token.text, token.tag or _NO_TAG) for result in results for token in result)
        return Counter(
            (word, tag) if self.by_tag else (word,)
            for word, tag in tagged
            if tag in self.tags or not self.tags
        )


@click.command()
@job_options
@filtering_segmenter_options
@click.option(
    "--tag",
    "tag_lists",
    metavar="TAGS",
    multiple=True,
    help="Count only the words with these tags, such as NOUN,PROPN. Repeatable.",
)
@click.option(
    "--top", type=click.IntRange(min=1), metavar="N", help="Write only the N commonest words."
)
@click.option("--search", is_flag=True, help="Also count the dictionary words inside long words.")
def command(
    request: JobRequest,
    settings: dict[str, Any],
    tag_lists: tuple[str, ...],
    top: int | None,
    search: bool,
) -> None:
    """Count words, and print them commonest first.

    A line is the word, a tab and the count, and with --pos another tab and the tag. For a table,
    give -o a name that ends in .csv, .tsv, .xlsx or .jsonl.
    """
    from chrg_py import Segmenter
    from chrg_py.formats.tables.saving import names_new_table, write_new_table

    tags = [
        tag.strip()
        for listed in tag_lists
        for tag in re.split("[,，]", decode_argument(listed, "--tag"))
    ]
    if search and tags:
        raise click.UsageError("The words that --search adds have no tags: drop it or --tag.")
    # Beside --tag, --tagset only says which tags are meant. A column of them then needs --pos.
    by_tag = click.get_current_context().params["pos"] if tags else settings["pos"]
    inputs = open_inputs(request, settings)
    table = request.output if request.output and names_new_table(request.output) else None
    segmenter = Segmenter(**{**settings, "pos": by_tag or bool(tags)})
    _check_tags(tags, segmenter._pipeline)

    # Groups come back in order, so words with equal counts stay in the order of first occurrence.
    counts: Counter[_Key] = Counter()
    counter = _WordCounter(segmenter, search, frozenset(tags), by_tag)
    for group_counts in map_work(counter, inputs.text_groups(request.column), request):
        counts.update(group_counts)

    rows = [(word, count, *tag) for (word, *tag), count in counts.most_common(top)]
    if table:
        write_new_table(table, ("word", "count", "tag") if by_tag else ("word", "count"), rows)
    else:
        write_output(request.output, ["".join("\t".join(map(str, row)) + "\n" for row in rows)])


def _check_tags(tags: Sequence[str], pipeline: "Pipeline") -> None:
    """Refuse a tag that no word can get. Written rules may give any tag that they mention."""
    if not tags:
        return
    known, settings = _known_tags(pipeline), pipeline.settings
    rules = "\n".join(source.text for source in settings.rules)
    for tag in tags:
        if tag in known or (tag and re.search(rf"\b{re.escape(tag)}\b", rules)):
            continue
        message = f"No word gets the tag {tag!r}. The tags are {', '.join(sorted(known))}."
        if settings.tagset == "upos" and not isinstance(settings.model, bytes):
            message += " For n, v and nr, add --tagset pku."
        raise InputError(message)


def _known_tags(pipeline: "Pipeline") -> set[str]:
    """Return the tags of the tagger, of the user's dictionaries and of learnt rules."""
    from chrg_py.segmenter.model import Model

    tags: set[str | None] = set()
    if pipeline.tagger:
        model, settings = pipeline.model or Model.default(), pipeline.settings
        tags.update(model.tags(settings.standard, settings.tagset))
    for dictionary, _ in pipeline.dictionaries:
        tags.update(dictionary.lexicon.tag_names)
    if pipeline.corrections:
        tags.update(pipeline.corrections.word_tags)
    return {tag for tag in tags if tag}
