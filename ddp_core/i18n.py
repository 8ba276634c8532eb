"""The current language and its gettext catalogue."""

import gettext
import io
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

LANGUAGES = {"en": "English", "pt_BR": "Português"}
LOCALE_DIR = Path(__file__).parent / "locale"

# A context variable, because each browser tab runs in its own thread with its own language.
_language: ContextVar[str] = ContextVar("language", default="en")


def language() -> str:
    return _language.get()


def set_language(code: str) -> None:
    _language.set(code)


@contextmanager
def using_language(code: str) -> Iterator[None]:
    token = _language.set(code)
    try:
        yield
    finally:
        _language.reset(token)


def closest_language(tag: str | None) -> str:
    """The supported language for a browser or system tag such as ``pt-PT``."""
    return "pt_BR" if tag and tag.lower().startswith("pt") else "en"


@cache
def _translations(code: str) -> gettext.NullTranslations:
    path = LOCALE_DIR / code / "messages.po"
    if not path.exists():
        return gettext.NullTranslations()
    # Compiled on first use, so no binary catalogue can fall behind its source.
    compiled = io.BytesIO()
    with path.open("rb") as source:
        write_mo(compiled, read_po(source))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)


def _(message: str) -> str:
    return _translations(language()).gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    return _translations(language()).ngettext(singular, plural, count)


def N_(message: str) -> str:
    """Mark a constant for the catalogue; translate it with ``_`` where it is shown."""
    return message
