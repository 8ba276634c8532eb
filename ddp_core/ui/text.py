"""Users' text, kept as text where Streamlit would read it as Markdown."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Links, emoji, icons and arrows are found after the escapes are gone; a word joiner hides them.
_FOUND_AFTER_ESCAPES = re.compile(r"(?<=:)(?=[A-Za-z_/+-])|(?<=@)|(?<=www)(?=\.)|(?<=-)(?=>)", re.I)


def plain(text: str) -> str:
    """``text`` as Markdown that shows just those characters, line breaks included."""
    escaped = _PUNCTUATION.sub(r"\\\g<0>", _FOUND_AFTER_ESCAPES.sub("\u2060", text))
    return "  \n".join(line.strip() for line in escaped.splitlines())
