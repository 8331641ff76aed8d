"""The shared driver of `segment`, `find` and `keywords`: reads the input, runs, and writes.

Each of these commands defines a `Job`, which turns a list of texts into output. `run_job` feeds it
either lines of plain text or, with --column, one column of a table, to which the results are added
as a new column. The job runs in this process, in worker processes (--jobs) or on a Dask cluster
(--scheduler).

`count` and `keywords --whole` have no result for each line or row. They use only the two steps
`open_inputs` and `map_work`, and write their own output.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial, wraps
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeVar

import click

from chrg_py.cli.inputs import Inputs, Origin, text_options
from chrg_py.files import FilePath, write_output
from chrg_py.files.signatures import format_suffix

if TYPE_CHECKING:
    from chrg_py.formats.tables.rows import Row

Item = TypeVar("Item")
Result = TypeVar("Result")

_TEXT_TABLES = (".csv", ".tsv", ".tab", ".jsonl", ".ndjson", ".json")
_WORKBOOKS = (".xlsx", ".xlsm", ".xls")


class Job(Protocol):
    """What a command does to a list of texts. It must pickle, to be sent to workers."""

    @property
    def heading(self) -> str:
        """The heading of the column that it adds to a table."""

    @property
    def separator(self) -> str:
        """The string that joins the items in a cell of that column."""

    def lines(self, texts: list[str], first: int, origin: Origin) -> str:
        """Return the output for consecutive lines of plain text, with its line ends.

        Args:
            first: The number of the first line, counting from 1 through all the input files.
            origin: The file that the lines are from, and the first line's number in that file.
        """

    def cells(self, texts: list[str]) -> list[list[str]]:
        """Return the items of the new cell for each text."""


class JobRequest(NamedTuple):
    """What to read, where to write and where to run: the values of `job_options`."""

    files: tuple[str, ...]
    texts: tuple[str, ...]
    output: str | None
    column: str | None
    jobs: int
    scheduler: str | None


def job_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options of `JobRequest`, and pass them to the command as one value, `request`."""

    @text_options
    @click.option(
        "--column",
        metavar="NAME",
        multiple=True,
        callback=_only_column,
        help="Read this column of a CSV, TSV, Excel or JSON lines file. Results for each row are "
        "written as a new column. For a table without a header, give a number.",
    )
    @click.option(
        "--jobs", type=click.IntRange(min=1), default=1, metavar="N", help="Use N processes."
    )
    @click.option(
        "--scheduler", metavar="ADDRESS", help="Run on the Dask cluster of this scheduler."
    )
    @wraps(command)
    def with_request(**options: Any) -> None:
        request = JobRequest(*(options.pop(name) for name in JobRequest._fields))
        command(request=request, **options)

    return with_request


def _only_column(_: click.Context, __: click.Parameter, columns: tuple[str, ...]) -> str | None:
    if len(columns) > 1:
        raise click.UsageError("Give --column once. For another column, run again.")
    return columns[0] if columns else None


def run_job(
    job: Job,
    request: JobRequest,
    settings: Mapping[str, Any],
    output_format: str,
    also_read: Iterable[FilePath] = (),
) -> None:
    """Run the job on the whole input, and write the output. `also_read` is as in `Inputs`."""
    output, column = request.output, request.column
    if column is None:
        if format_suffix(output or "") in _WORKBOOKS:
            raise click.UsageError(f"{output}: A workbook is written only with --column.")
        numbered = _numbered_groups(open_inputs(request, settings, also_read))
        write_output(output, map_work(partial(_run_on_lines, job), numbered, request))
        return
    from chrg_py.formats.tables.rows import NewColumn
    from chrg_py.formats.tables.saving import write_table

    if output_format not in ("text", "jsonl"):
        raise click.UsageError(f"--column writes a table: drop --format {output_format}.")
    inputs = open_inputs(request, settings, also_read)
    added, is_one_file = NewColumn(job.heading, job.separator), len(inputs.files) == 1
    results = _rows_with_results(job, inputs.row_groups(column), request)
    write_table(output, results, added, output_format == "jsonl", is_one_file)


def open_inputs(
    request: JobRequest, settings: Mapping[str, Any], also_read: Iterable[FilePath] = ()
) -> Inputs:
    """Return the request's inputs. Without --column, warn if one of them looks like a table."""
    files, texts, output, column, *_ = request
    if column is not None:
        if texts:
            raise click.UsageError(
                "--column reads a table from a file or standard input, not --text."
            )
        return Inputs(files, texts, output, settings, also_read, (*_TEXT_TABLES, *_WORKBOOKS))
    inputs = Inputs(files, texts, output, settings, also_read)
    if table := next((file for file in inputs.files if format_suffix(file) in _TEXT_TABLES), None):
        click.echo(
            f"Warning: {table} is read as plain text. For one column of it, add --column NAME.",
            err=True,
        )
    return inputs


def _numbered_groups(inputs: Inputs) -> Iterator[tuple[list[str], int, Origin]]:
    """Yield the arguments of `Job.lines` for each group of lines."""
    number = 1
    for lines, origin in inputs.line_groups():
        yield lines, number, origin
        number += len(lines)


def _run_on_lines(job: Job, item: tuple[list[str], int, Origin]) -> str:
    return job.lines(*item)


def _rows_with_results(
    job: Job, groups: Iterable["list[Row]"], request: JobRequest
) -> Iterator["list[tuple[Row, list[str]]]"]:
    """Pair each row with its new cell. Only the texts are sent to workers; the rows wait here."""
    waiting: deque[list[Row]] = deque()

    def texts() -> Iterator[list[str]]:
        for rows in groups:
            waiting.append(rows)
            yield [row.text for row in rows]

    for cells in map_work(job.cells, texts(), request):
        yield list(zip(waiting.popleft(), cells, strict=True))


def map_work(
    work: Callable[[Item], Result], items: Iterable[Item], request: JobRequest
) -> Iterator[Result]:
    """Call `map_in_order`, but spare the time of importing it if there are no workers."""
    if request.jobs == 1 and request.scheduler is None:
        return map(work, items)
    from chrg_py.parallel import map_in_order

    return map_in_order(work, items, jobs=request.jobs, scheduler=request.scheduler)
