"""Read the orders that a command is given, and tell what was not read."""

import argparse

from ddp_core.cli.console import tell
from ddp_core.files.decoding import read_file
from ddp_core.files.orders.additions import read_additions
from ddp_core.files.orders.reading import SeveralSheets, read_orders
from ddp_core.files.orders.remarks import Keeping
from ddp_core.files.orders.sheet import OrderContext, OrderSheet
from ddp_core.i18n import _, ngettext
from ddp_core.validation import InputError


def add_sheet_options(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--sheet", metavar="NAME", help=_("the workbook's sheet to read"))
    add("--encoding", metavar="NAME", help=_("the file's encoding, such as cp850"))
    add("--strict", action="store_true", help=_("plan nothing if a row cannot be read"))
    for option, words in (
        ("--keep-column", _("keep this unused column in the orders' remarks; may be repeated")),
        ("--drop-column", _("leave this column out of the remarks; may be repeated")),
    ):
        add(option, action="append", default=[], metavar="HEADER", help=words)


def read_sheet(
    path: str, context: OrderContext, args: argparse.Namespace, or_json: bool = False
) -> OrderSheet:
    data = read_file(path)
    try:
        if or_json and (added := read_additions(data, args.encoding)):
            return added
        keeping = Keeping(args.keep_column, args.drop_column)
        sheet = read_orders(
            data, context, sheet=args.sheet, encoding=args.encoding, keeping=keeping
        )
    except SeveralSheets as error:
        raise InputError(f"{path}: {error} (--sheet NAME)") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    tell("\n".join([*sheet.notes, *sheet.problem_lines(), f"{path}: {sheet.tally()}"]))
    if not sheet.orders:
        raise InputError(_("No row of {file} gives an order.").format(file=path))
    if sheet.problems and args.strict:
        raise InputError(_("--strict: mend the rows of {file} first.").format(file=path))
    return sheet


def reminder(path: str, sheet: OrderSheet) -> list[str]:
    """For the end of the summary, since stderr has scrolled by or was never shown."""
    if not (count := len(sheet.problems)):
        return []
    heading = ngettext(
        "{count} row of {file} could not be read, and is not planned:",
        "{count} rows of {file} could not be read, and are not planned:",
        count,
    )
    return [heading.format(count=count, file=path), *(f"- {n}" for n in sheet.problem_lines())]
