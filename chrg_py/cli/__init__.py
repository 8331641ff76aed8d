"""The `chrg` command line.

Each subcommand is the click command called `command` in the module of the same name. The commands
only parse arguments and print; the work is done by the rest of the package. Most of them import
that inside the function, so that `chrg --help` and usage errors stay fast. What they share is in
options.py (the segmenter's options), inputs.py (input) and jobs.py (running over lines or a table).
"""

import os
import sys
import warnings
from importlib import import_module
from typing import NoReturn

import click

from chrg_py.errors import ChrgError

_COMMANDS = [
    "segment",
    "count",
    "keywords",
    "find",
    "explain",
    "ambiguities",
    "evaluate",
    "train",
    "learn",
    "chunks",
    "parse",
    "compile",
]
_INTERRUPTED, _PIPE_CLOSED = 130, 141  # the exit statuses that a shell gives SIGINT and SIGPIPE


class _LazyGroup(click.Group):
    """Imports only the subcommand that runs, and turns errors into messages."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return _COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"{__name__}.{cmd_name}").command
        command.name = cmd_name
        return command

    def invoke(self, ctx: click.Context) -> None:
        try:
            try:
                super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except ChrgError as error:
            raise click.ClickException(str(error)) from None
        except KeyboardInterrupt:
            _exit_quietly(_INTERRUPTED)
        except BrokenPipeError:
            _exit_quietly(_PIPE_CLOSED)
        except OSError as error:
            prefix = f"{error.filename}: " if error.filename else ""
            click.echo(f"Error: {prefix}{error.strerror or error}", err=True)
            _exit_quietly(1)


def _exit_quietly(status: int) -> NoReturn:
    # Python flushes standard output at exit, and would report the same failure again.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="chrg-py")
def main() -> None:
    """The Chinese word segmenter that you can program."""
    # Nothing here multiplies large matrices, and a BLAS thread pool slows the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    warnings.showwarning = lambda message, *_, **__: click.echo(f"Warning: {message}", err=True)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8", errors="surrogatepass")
