"""Text on its way to a page, where Streamlit would read it as Markdown."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Links, emoji, icons and arrows are found after the escapes are gone; a word joiner hides them.
_FOUND_AFTER_ESCAPES = re.compile(r"(?<=:)(?=[A-Za-z_/+-])|(?<=@)|(?<=www)(?=\.)|(?<=-)(?=>)", re.I)
_FILE_KEY = re.compile(r"^[a-z][\w.\[\]]*: ")


def plain(text: str) -> str:
    """``text`` as Markdown that shows just those characters, line breaks included."""
    escaped = _PUNCTUATION.sub(r"\\\g<0>", _FOUND_AFTER_ESCAPES.sub("\u2060", text))
    return "  \n".join(line.strip() for line in escaped.splitlines())


def without_key(message: str) -> str:
    """An InputError's words, less the key in the scenario file that they open with."""
    return _FILE_KEY.sub("", message)
