"""``ddp app``: start the dashboard."""

import argparse
import runpy
import socket
import sys

from ddp_core.cli.console import DONE
from ddp_core.cli.parsing import Commands, whole_number
from ddp_core.i18n import _
from ddp_core.rio import APP_DIR
from ddp_core.ui import jobs
from ddp_core.validation import InputError


def add_command(subparsers: Commands) -> None:
    summary = _("start the dashboard")
    parser = subparsers.add_parser("app", help=summary, description=summary)
    parser.add_argument(
        "--port",
        type=whole_number(1, 65_535),
        metavar="N",
        help=_("port to listen on (default: 8501, or the next free one)"),
    )
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        help=_("address to listen on (default: 127.0.0.1); the dashboard has no login"),
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    _require_free(args.host, args.port)
    # The solver compiles, or loads, while the server and the browser start.
    jobs.warm_up()
    # Streamlit reads .streamlit/config.toml from beside the script, whatever the current folder.
    sys.argv = ["streamlit", "run", str(APP_DIR / "app.py"), f"--server.address={args.host}"]
    if args.port:
        sys.argv.append(f"--server.port={args.port}")
    runpy.run_module("streamlit", run_name="__main__")
    return DONE


def _require_free(host: str, port: int | None) -> None:
    if not host.strip():
        raise InputError(_("--host: must not be empty"))
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port or 0), family=family).close()
    except (OSError, TypeError) as error:
        message = _("Cannot listen on {address}: {cause}. Choose another --port or --host.")
        address = f"{host}:{port}" if port else host
        cause = (getattr(error, "strerror", None) or str(error)).partition(" (while")[0]
        raise InputError(message.format(address=address, cause=cause)) from None
