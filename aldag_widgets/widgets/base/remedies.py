"""Notes and errors as HTML, with their remedies put in the Explorer's terms.

A *remedy* is an option that would mend what a note reports, such as missing="level". It is shown as a button
where a click can apply it. Otherwise the text names the set-up field or the argument to fill in.
"""

from __future__ import annotations

from collections.abc import Sequence

from ...common.notes import Note, Remedy, as_argument
from ...common.text import counted
from ...draw.html import Html, h, join
from .controls import button

# The set-up panel's text fields, by option.
FIELDS = {
    "na_values": "Missing codes",
    "bins": "Bins",
    "sheet": "Sheet",
    "encoding": "Encoding",
    "decimal": "Decimal mark",
    "sep": "Separator",
}
_LABELS_BY_REMEDY = {
    Remedy("missing", "level"): "Keep those rows",
    Remedy("missing", "auto"): "Keep those rows",
    Remedy("sep", ","): "There is one column",
    Remedy("join_case", False): "Keep them apart",
    Remedy("header", 0): "There is no header",
    Remedy("decimal", ","): "The decimal mark is a comma",
    Remedy("decimal", "."): "The decimal mark is a point",
    Remedy("start", "dag"): "Start from a learned DAG",
}
# These labels suit any value of their option.
_LABELS_BY_OPTION = {
    "sampling_weights": "They are sampling weights",
    "weights": "It counts rows",
    "header": "It is the header",
    "na_values": "Take as missing",
    "split": "Split it into yes/no columns",
}
# Doubts that can overturn a finding. They are named where other notes are only counted.
_HEADLINES = {
    "missing codes": "possible missing codes",
    "several answers": "several answers in a cell",
    "repeated persons": "repeated persons",
}


def headline(notes: Sequence[Note]) -> str | None:
    """Return a few words for the gravest note and a count of the others, or None if none is grave."""
    kinds = {note.kind for note in notes}
    words = next((words for kind, words in _HEADLINES.items() if kind in kinds), None)
    if words is None or len(notes) == 1:
        return words
    return f"{words}, {counted(len(notes) - 1, 'note')}"


def _button_label(remedy: Remedy) -> str | None:
    """Return the label of the button that applies a remedy, or None if no button can."""
    for known, label in _LABELS_BY_REMEDY.items():  # A look-up would fail on a value that has no hash.
        if known == remedy:
            return label
    if remedy.value is None:
        return None
    return _LABELS_BY_OPTION.get(remedy.option)


def _as_field(remedy: Remedy) -> str:
    """Return a remedy in words.

    A remedy whose value the user must choose names its set-up field, if it has one. Any other is written as a
    Python argument, such as missing="level".
    """
    field = FIELDS.get(remedy.option) if remedy.value is None else None
    return f"“{field}” in the set-up" if field else as_argument(remedy)


def note_markup(note: Note, can_apply: bool, css_class: str | None = None) -> Html:
    """Return a note with a button for each remedy.

    A button sends the action "remedy" with the option and its value. The remedies are given in words instead
    if `can_apply` is false, or if any of them has no button.
    """
    labels = [_button_label(remedy) for remedy in note.remedies]
    if not (can_apply and labels and all(labels)):
        return h("span", note.worded(_as_field), cls=css_class)
    # The buttons stand in reverse order. Of remedies that read alike, the note's first is kept.
    by_label = dict(zip(reversed(labels), reversed(note.remedies)))
    buttons = (join(" ", button(label, "remedy", *remedy)) for label, remedy in by_label.items())
    return join(h("span", note.text, cls=css_class), buttons)
