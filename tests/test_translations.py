import ast
import re
from string import Formatter

import pytest

from ddp_core.i18n import _, ngettext, using_language
from tests import messages


@pytest.fixture(scope="module")
def source():
    return messages.source_messages()


@pytest.fixture(scope="module")
def entries():
    return messages.catalogue_entries()


def placeholders(text):
    named = set(re.findall(r"%\(\w+\)[a-z]|%s", text))
    try:
        return named | {part[1:] for part in Formatter().parse(text) if part[1] is not None}
    except ValueError:
        return named | {"unbalanced braces"}


def test_every_message_has_a_translation(source, entries):
    translated = {entry.id for entry in entries if messages.is_translated(entry)}
    missing = [f"{place} {text!r}" for text, place in source.items() if text not in translated]
    assert len(source) > 100
    assert not missing, "run `make messages`, then translate:\n" + "\n".join(missing)


def test_the_catalogue_holds_no_unused_message(source, entries):
    assert [entry.id for entry in entries if entry.id not in source] == []


def test_translations_keep_their_placeholders(entries):
    for entry in filter(messages.is_translated, entries):
        if entry.pluralizable:
            singular, plural = map(placeholders, entry.id)
            # A singular may spell out its count.
            assert placeholders(entry.string[0]) in (singular, plural), entry.id
            assert placeholders(entry.string[1]) == plural, entry.id
        else:
            assert placeholders(entry.string) == placeholders(entry.id), entry.id


def test_no_message_is_built_before_it_is_looked_up():
    built = [
        f"{path.name}:{call.lineno}"
        for path in messages.source_files(".py")
        for call in messages.gettext_calls(path)
        if isinstance(call.args[0], ast.JoinedStr | ast.BinOp)
    ]
    assert built == []


def test_the_product_reads_the_catalogue():
    with using_language("pt_BR"):
        assert _("Last delivery") == "Última entrega"
        assert "falhas" in ngettext(
            "The plan has {count} fault:", "The plan has {count} faults:", 2
        )


def test_updating_keeps_translations_adds_new_messages_and_drops_unused_ones(tmp_path, monkeypatch):
    used = {"Cost": "", "50% done": "", ("a trip", "trips"): ""}
    monkeypatch.setattr(messages, "source_messages", lambda: used)
    path = tmp_path / "pt_BR" / "messages.po"
    path.parent.mkdir()
    path.write_text('msgid "Cost"\nmsgstr "Custo"\n\nmsgid "Gone"\nmsgstr "Sumiu"\n')

    assert messages.update(path) == ["50% done", ("a trip", "trips")]
    kept = {entry.id: entry.string for entry in messages.catalogue_entries(path)}
    assert kept == {"Cost": "Custo", "50% done": "", ("a trip", "trips"): ("", "")}
