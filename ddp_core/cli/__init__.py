"""The ``ddp`` command. Each command is a module whose ``add_command`` sets ``run``."""

import argparse
import os
import sys
from collections.abc import Sequence

from ddp_core.cli import checking, dashboard, exporting, importing, parsing, solving, sweeping
from ddp_core.cli.console import BAD_INPUT, BROKEN_PIPE, INTERRUPTED, tell
from ddp_core.i18n import _, using_language
from ddp_core.validation import InputError

_COMMANDS = (dashboard, solving, checking, exporting, importing, sweeping)


def main(argv: Sequence[str] | None = None) -> int:
    language, words = parsing.take_language(sys.argv[1:] if argv is None else argv)
    with using_language(language):
        try:
            args = _parse(words)
            status: int = args.run(args)
            sys.stdout.flush()
        except InputError as error:
            tell(f"ddp: {error}")
            return BAD_INPUT
        except KeyboardInterrupt:
            tell(_("Interrupted."))
            return INTERRUPTED
        except BrokenPipeError:
            # The reader left, as `head` does. Python's own last flush must not fail again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return BROKEN_PIPE
    return status


def _parse(words: list[str]) -> argparse.Namespace:
    parser = parsing.root_parser()
    subparsers = parser.add_subparsers(title=_("commands"), metavar="COMMAND", required=True)
    for command in _COMMANDS:
        command.add_command(subparsers)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words = ["app", *words]
    return parser.parse_args(words)
