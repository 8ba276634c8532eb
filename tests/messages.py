"""The messages in the source, and their catalogue. ``make messages`` brings it up to date."""

import ast
import io
import sys
from pathlib import Path

from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from ddp_core.i18n import LOCALE_DIR

CHECKOUT = Path(__file__).parents[1]
KEYWORDS = {"_": None, "N_": None, "gettext": None, "ngettext": (1, 2)}
TEMPLATE_SUFFIXES = (".html", ".j2", ".jinja")
HEADER = r"""msgid ""
msgstr ""
"Content-Type: text/plain; charset=UTF-8\n"
"Language: pt_BR\n"
"Plural-Forms: nplurals=2; plural=(n > 1);\n"

"""


def source_files(*suffixes):
    inside = (path for folder in ("ddp_core", "pages") for path in (CHECKOUT / folder).rglob("*"))
    return [path for path in (*CHECKOUT.glob("app.py"), *sorted(inside)) if path.suffix in suffixes]


def source_messages():
    """Each message, or its singular and plural, with the first place that uses it."""
    found = {}
    for path in source_files(".py", *TEMPLATE_SUFFIXES):
        for line, message in (_in_python if path.suffix == ".py" else _in_template)(path):
            found.setdefault(message, f"{path.relative_to(CHECKOUT)}:{line}")
    return found


def gettext_calls(path):
    nodes = ast.walk(ast.parse(path.read_bytes()))
    return [n for n in nodes if isinstance(n, ast.Call) and getattr(n.func, "id", "") in KEYWORDS]


def _in_python(path):
    # Babel's own extractor misses calls inside f-strings on Python 3.11.
    for call in gettext_calls(path):
        texts = call.args[: 2 if call.func.id == "ngettext" else 1]
        if all(isinstance(text, ast.Constant) for text in texts):
            values = tuple(text.value for text in texts)
            yield call.lineno, values if len(values) == 2 else values[0]


def _in_template(path):
    options = {"silent": "false", "trimmed": "true"}
    found = extract_from_file("jinja2.ext:babel_extract", path, KEYWORDS, options=options)
    return [(line, message) for line, message, *_rest in found]


def catalogue_entries(path=LOCALE_DIR / "pt_BR" / "messages.po"):
    with path.open("rb") as file:
        return [entry for entry in read_po(file, abort_invalid=True) if entry.id]


def is_translated(entry):
    forms = entry.string if entry.pluralizable else [entry.string]
    return all(forms) and not entry.fuzzy


def update(path):
    """Rewrite a catalogue: new messages come in empty, and unused ones go. Returns the new."""
    known = {e.id: e.string for e in catalogue_entries(path) if is_translated(e)}
    catalogue = read_po(io.StringIO(HEADER))
    messages = source_messages()
    for message in messages:
        # Babel would take a per-cent sign for a placeholder.
        catalogue.add(message, known.get(message)).flags.clear()
    with path.open("wb") as file:
        file.write(HEADER.encode())
        write_po(file, catalogue, width=100, omit_header=True, sort_output=True)
    return [message for message in messages if message not in known]


if __name__ == "__main__":
    print(f"{len(update(Path(sys.argv[1])))} messages to translate in {sys.argv[1]}")
