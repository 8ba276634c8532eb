"""What the commands' parsers share: the language, number options and the solve's effort."""

import argparse
import locale
import math
import os
from collections.abc import Callable, Sequence
from typing import TypeAlias

from ddp_core.i18n import N_, _, closest_language
from ddp_core.version import version

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"

MAX_SECONDS = 7 * 86_400
MAX_SEED = 2**31 - 1
MAX_ITERATIONS = 10**12

# argparse's own words, listed so that they enter the catalogue.
ARGPARSE_MESSAGES = (
    N_("usage: "),
    N_("options"),
    N_("positional arguments"),
    N_("show this help message and exit"),
    N_("%(prog)s: error: %(message)s\n"),
    N_("argument %(argument_name)s: %(message)s"),
    N_("the following arguments are required: %s"),
    N_("unrecognized arguments: %s"),
    N_("expected one argument"),
    N_("invalid choice: %(value)r (choose from %(choices)s)"),
)


def take_language(words: Sequence[str]) -> tuple[str, list[str]]:
    """The language, and the other words. It is read first, since help and errors need it."""
    parser = argparse.ArgumentParser(prog="ddp", add_help=False, allow_abbrev=False)
    _add_language_option(parser)
    args, rest = parser.parse_known_args(words)
    return closest_language(args.lang or _system_language()), rest


def root_parser() -> argparse.ArgumentParser:
    # argparse offers no other way to give it a catalogue.
    vars(argparse)["_"] = _
    parser = argparse.ArgumentParser(
        prog="ddp",
        description=_("Plan blood-delivery drone routes. With no command, start the dashboard."),
        epilog=_("Exit status: 0 done; 1 no plan, or a plan that breaks a rule; 2 bad input."),
    )
    parser.add_argument(
        "--version",
        action="version",
        version=f"ddp-planner {version()}",
        help=_("show the version"),
    )
    _add_language_option(parser)
    parser.set_defaults(verbose=False)
    return parser


def add_scenario_arguments(parser: argparse.ArgumentParser) -> None:
    """The scenario, and how long to work on it."""
    parser.add_argument(
        "scenario",
        metavar="SCENARIO",
        help=_("a scenario file, or a built-in name: C1 to C14, thesis-city, city, or sample-day"),
    )
    add_effort_options(parser)


def add_effort_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seconds",
        type=_seconds,
        default=10.0,
        metavar="S",
        help=_("time limit of a solve, which ends sooner once proven (default: 10)"),
    )
    parser.add_argument(
        "--seed",
        type=whole_number(0, MAX_SEED),
        default=0,
        metavar="N",
        help=_("seed of the search (default: 0)"),
    )
    parser.add_argument(
        "--iterations",
        type=whole_number(1, MAX_ITERATIONS),
        metavar="N",
        help=_("search steps, in place of the clock; with the seed, they reproduce a plan"),
    )
    add_verbose_option(parser)


def add_verbose_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--verbose", action="store_true", help=_("log the solver's stages to stderr")
    )


def whole_number(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and len(text) < 20 and least <= int(text) <= most):
            message = _("must be a whole number from {least} to {most}, not {text!r}")
            raise argparse.ArgumentTypeError(message.format(least=least, most=most, text=text))
        return int(text)

    return parse


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds <= MAX_SECONDS:
        message = _("must be a number above 0 and at most {most}, not {text!r}")
        raise argparse.ArgumentTypeError(message.format(most=MAX_SECONDS, text=text))
    return seconds


def _add_language_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--lang",
        choices=("en", "pt", "pt_BR", "pt-BR"),
        metavar="{en,pt}",
        help=_("language of messages and exports, with any command (default: the system's)"),
    )


def _system_language() -> str | None:
    variables = ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
    named = next(filter(None, map(os.environ.get, variables)), None)
    # Windows sets none of them, and calls its locale Portuguese_Brazil.
    return named or ("pt" if locale.setlocale(locale.LC_CTYPE).startswith("Portuguese") else None)
