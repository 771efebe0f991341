"""The `loopnet` command. It parses, calls and prints; heavy imports wait inside each command."""

import io
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module
from importlib.util import find_spec

import click

from loopnet._version import __version__
from loopnet.base.errors import InputError, RequirementError
from loopnet.base.flags import as_flags
from loopnet.base.notices import collected
from loopnet.report.text import one_line

EXAMPLES = """\b
Examples:
  loopnet impedance --radius 280mm --wire-diameter 14mm
  loopnet export --radius 280mm --wire-diameter 14mm -o loop.lib -o loop.s1p
  loopnet fit loop.s1p --radius 280mm --wire-diameter 14mm -o loop.json
  loopnet match --model loop.json --conductor copper --freq 14.2MHz

Run 'loopnet COMMAND --help' for a command's options.
"""
_NAMES = ("impedance", "current", "modes", "export", "fit", "match", "receive", "field", "serve")


class _Commands(Mapping[str, click.Command]):
    """Each command is the function of its name in the module of its name, loaded on first use."""

    def __getitem__(self, name: str) -> click.Command:
        if name not in iter(self):
            raise KeyError(name)
        return getattr(import_module(f"loopnet.cli.{name}"), name)

    def __iter__(self) -> Iterator[str]:
        return (name for name in _NAMES if find_spec(f"loopnet.cli.{name}"))

    def __len__(self) -> int:
        return len(list(iter(self)))


@click.group(
    commands=_Commands(),
    epilog=EXAMPLES,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="loopnet")
@click.pass_context
def command(context: click.Context) -> None:
    """Turn a circular wire loop antenna into a circuit."""
    if context.invoked_subcommand is None:
        click.echo(context.get_help())


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command: 0 is done, 2 is bad input, and 1 a requirement that could not be met."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a file's name may not be printable
    try:
        # Notices raised while options are parsed wait in the context for the command's task.
        with collected() as notices:
            command.main(arguments, "loopnet", standalone_mode=False, obj=notices)
        sys.stdout.flush()
    except click.UsageError as error:
        where = error.ctx.command_path if error.ctx else "loopnet"
        return _fail(f"{error.format_message().rstrip('.')}; see '{where} --help'", 2)
    except InputError as error:
        return _fail(as_flags(str(error)), 2)
    except RequirementError as error:
        return _fail(as_flags(str(error)), 1)
    except click.Abort:
        return _fail("interrupted", 130)
    except BrokenPipeError:
        # The reader, `head` perhaps, has gone; keep Python from flushing into the pipe again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return 0


def _fail(message: str, status: int) -> int:
    click.echo(f"error: {one_line(message)}", err=True)
    return status
