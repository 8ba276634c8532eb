"""``ddp export``: write a plan file in other formats."""

import argparse

from ddp_core.cli import outputs
from ddp_core.cli.checking import can_be_flown
from ddp_core.cli.console import DONE, NO_VALID_PLAN, tell
from ddp_core.cli.parsing import Commands
from ddp_core.files.exports import EXPORTS
from ddp_core.files.formats import load_plan
from ddp_core.i18n import _
from ddp_core.validation import InputError


def add_command(subparsers: Commands) -> None:
    summary = _("check a plan file and write it in other formats")
    parser = subparsers.add_parser("export", help=summary, description=summary)
    parser.add_argument("plan", metavar="PLAN", help=_("a plan file"))
    outputs.add_export_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    targets = outputs.requested(args, *EXPORTS)
    if not targets:
        options = ", ".join(f"--{key}" for key in EXPORTS)
        raise InputError(_("Name a file to write, with one of {options}").format(options=options))
    plan = load_plan(args.plan)
    outputs.require_writable(targets, args.plan)
    if not can_be_flown(plan, tell):
        return NO_VALID_PLAN
    outputs.write_exports(plan, targets)
    return DONE
