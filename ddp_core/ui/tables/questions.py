"""What a table leaves in doubt, as fields to answer."""

from functools import partial
from typing import Any

import streamlit as st

from ddp_core.files.intake.degrees import utm_code
from ddp_core.files.intake.review import Question, Review
from ddp_core.i18n import _
from ddp_core.ui.numbers import number_field
from ddp_core.ui.tables.upload import Upload
from ddp_core.ui.text import plain
from ddp_core.ui.widgets import callback, synced

_MOST_BUTTONS = 8
_MOST_WORDS = 40
_FIELD_PX = 200


def questions(upload: Upload, review: Review, key: str) -> None:
    if upload.recalled:
        with st.container(horizontal=True, vertical_alignment="center"):
            words = _("Read with the answers given for an earlier file with these headers.")
            st.markdown(f":material/history: {words}", width="content")
            st.button(_("Forget them"), key=f"{key}_forget", on_click=callback(upload.forget))
    for question in review.questions:
        if question.topic != "word" or question.answer is None:
            with st.container(border=True):
                st.markdown(plain(question.text))
                _answer_field(upload, question, _key(key, question))
    if suggested := review.untaken_suggestions():
        pairs = [f"“{name[:80]}” → {hospital.label}" for name, hospital in suggested.items()]
        with st.container(border=True):
            heading = _("These names are not in the list. The nearest are:")
            st.markdown(plain("\n".join([heading, *pairs])))
            accept = callback(upload.answer, "accept_suggestions", True)
            st.button(_("Accept the suggested hospitals"), key=f"{key}_suggested", on_click=accept)


def word_fields(upload: Upload, review: Review, key: str) -> None:
    """Each word that has a meaning, which can be changed. Any of the user's own unfolds them."""
    words = [each for each in review.questions if each.topic == "word" and each.answer]
    hospitals = review.suggested.keys() - review.untaken_suggestions().keys()
    listed = {h.id: f"{h.label} ({h.id})" for h in review.context.listed} if hospitals else {}
    for name in sorted(hospitals):
        taken = upload.choices.words.get(("hospital", name.casefold()), review.suggested[name].id)
        words.append(Question("word", "", listed, answer=taken, about=("hospital", name)))
    if not words:
        return
    is_own = bool(upload.choices.words or hospitals)
    with st.expander(_("What the words mean"), expanded=is_own), st.container(horizontal=True):
        for question in words[-_MOST_WORDS:]:
            _choice(upload, question, plain(question.about[1][:40]), _key(key, question))


def _key(key: str, question: Question) -> str:
    about = question.about if isinstance(question.about, tuple) else (question.about,)
    parts = (key, "answer", question.topic, *about)
    return "_".join(str(part) for part in parts if part is not None)


def _choice(upload: Upload, question: Question, label: str, key: str, **settings: Any) -> None:
    labels = _labels(question)
    apply = partial(upload.settle, question)
    settings |= {"options": list(labels), "format_func": labels.get, "width": _FIELD_PX}
    synced(st.selectbox, label, question.answer, apply, key=key, **settings)


def _labels(question: Question) -> dict[Any, str]:
    """The browser tells options apart by their wording."""
    options = {each: label for each, label in question.options.items() if each is not None}
    if len(set(options.values())) == len(options):
        return options
    return {each: f"{n}. {label}" for n, (each, label) in enumerate(options.items(), start=1)}


def _answer_field(upload: Upload, question: Question, key: str) -> None:
    topic, value, labels = question.topic, question.answer, _labels(question)
    apply = partial(_answer, upload, question)
    settings: dict[str, Any] = {"key": key, "label_visibility": "collapsed"}
    if len(labels) > _MOST_BUTTONS:
        _choice(upload, question, _("Answer"), placeholder=_("Choose"), **settings)
    elif labels:
        settings |= {"options": list(labels), "format_func": lambda each: plain(labels[each])}
        synced(st.radio, _("Answer"), value, apply, horizontal=True, **settings)
    else:
        shown = question.proposal if value is None else value
        with st.container(horizontal=True):
            if isinstance(shown, str):
                synced(st.text_input, topic, shown, apply, width=120, **settings)
            else:
                whole = topic == "decimals"
                settings |= {"min_value": 0, "max_value": 30 if whole else None, "whole": whole}
                name = _("Decimal places") if whole else _("Bags")
                number_field(name, shown, apply, width=140, **settings)
            if value is None:
                st.button(_("Confirm"), key=f"{key}_confirm", on_click=callback(apply, shown))
    if None in question.options:
        st.button(question.options[None], key=f"{key}_none", on_click=callback(apply, None))


def _answer(upload: Upload, question: Question, value: Any) -> None:
    if question.topic == "utm_zone":
        utm_code(value)
    upload.settle(question, value)
