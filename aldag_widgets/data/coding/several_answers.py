"""Columns that list several answers in one cell, such as "Radio;Web;Print".

The option `split` turns such a column into a yes/no column for each answer. Without that option, a column
that looks like one gets a note that suggests it.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np

from ...common.errors import TooLargeError
from ...common.limits import MAX_VARIABLES
from ...common.notes import Note, Remedy
from ..intervals import number_text
from ..levels import known_name, natural_key
from ..options import Options, as_list
from ..raw import RawColumn, RawTable, column_names, objects, part_name, parts_of
from .cuts import MANY_VALUES
from .recoding import matches
from .spelling import loose_key, means_missing, tidy

NO = "no"
YES = "yes"
_SEPARATORS = (";", "|", ",", "/", " ")
_SAMPLE = 2000  # This many different values are enough to tell whether they are lists.
# Three answers can make 7 different lists. From this many on, the lists hide what single answers would show.
_ALL_LISTS_OF_THREE = 7
# These three thresholds are rules of thumb. An answer *recurs* if it stands in this many lists of answers.
_RECURRING = 3
_LISTS_AN_ANSWER = 1.5  # Combinations outnumber the recurring answers by this factor.
_MANY_LENGTHS = 4  # Lists of this many different lengths show that people chose freely.


def with_split_answers(table: RawTable, options: Options) -> RawTable:
    """Return the table with a yes/no column for each answer, in place of each column in `split`."""
    if not options.split:
        return table
    columns = []
    for name, column in table.columns.items():
        columns += split_column(column, options) if name in options.split else [column]
    check_split_names(list(table.columns), options)
    names = column_names(column.name for column in columns)
    return replace(table, columns=dict(zip(names, columns)))


def check_split_names(available: list[str], options: Options) -> None:
    """Refuse a column to split that does not exist. New data may have been split already."""
    if not options.is_new_data:
        for name in options.split:
            known_name(name, available, "column")


def split_column(column: RawColumn, options: Options) -> list[RawColumn]:
    """Return a yes/no column for each answer. A blank cell means that no answer was ticked."""
    name = column.name
    is_missing = matches(column, options.missing_codes(name))
    lists = [
        [] if missing else _answers(value, options.split[name])
        for value, missing in zip(column.values, is_missing)
    ]
    key_of = loose_key if options.join_case else str
    spellings = _learned_answers(name, options) + sorted({answer for answers in lists for answer in answers})
    answer_of_key = {key_of(answer): answer for answer in reversed(spellings)}  # The first spelling wins.
    if len(answer_of_key) > MAX_VARIABLES:
        raise TooLargeError(
            f"Splitting {name!r} gives {len(answer_of_key):,} columns, and the limit is {MAX_VARIABLES}. "
            "Check the separator."
        )
    keys = [set(map(key_of, answers)) for answers in lists]
    parts = []
    for answer in sorted(answer_of_key.values(), key=natural_key):
        is_ticked = [key_of(answer) in ticked for ticked in keys]
        # The last entry is for blank cells, whose raw code is -1.
        code_of_value = np.append(np.where(is_missing, -1, is_ticked), 0).astype(np.int8)
        title = part_name(column.title, answer) if column.title else ""
        codes = code_of_value[column.codes]
        parts.append(RawColumn(part_name(name, answer), codes, objects([NO, YES]), title=title))
    return parts


def _learned_answers(name: str, options: Options) -> list[str]:
    """Return the answers that a learned tree needs, in its own spelling, even if nobody gave them here."""
    if not options.is_new_data:
        return []
    needed = [str(column) for column in (*as_list(options.columns or ()), *options.where)]
    return [part.removeprefix(part_name(name, "")) for part in parts_of(name, needed)]


def _answers(value: object, separator: str) -> list[str]:
    """Return the answers that one cell lists."""
    text = number_text(float(value)) if isinstance(value, float) else str(value)
    return [answer for answer in map(tidy, text.split(separator)) if not means_missing(answer)]


def several_answers_note(column: RawColumn, options: Options) -> Note | None:
    """Return the advice to split a column, if its values are combinations of a few answers."""
    if column.values.dtype != object or options.is_new_data or column.name in options.named_columns():
        return None
    texts = [value for value in column.values[:_SAMPLE] if isinstance(value, str)]
    for separator in _SEPARATORS:
        example = next((text for text in texts if separator in text.strip()), None)
        if example is None:
            continue
        # Spaces and slashes also stand within ordinary answers, so they need more evidence.
        least = MANY_VALUES if separator in "/ " else _ALL_LISTS_OF_THREE
        if len(texts) >= least and _are_combinations([_answers(text, separator) for text in texts]):
            note = Note(
                "several answers",
                f"{column.name!r} seems to list several answers in one cell, such as {example[:60]!r}.",
                (column.name,),
                warn=separator != " " or len(texts) > 2 * MANY_VALUES,
            )
            remedy = Remedy("split", {column.name: separator})
            return note.advising("{} makes a yes/no column of each answer.", remedy)
    return None


def _are_combinations(lists: list[list[str]]) -> bool:
    """Return whether these lists look like free choices among a few answers.

    The lists must outnumber the recurring answers, and at least half of the answers must recur. Also, either
    several answers occur both alone and with others, or the lists have many different lengths.
    """
    uses = Counter(answer for answers in lists for answer in answers)
    alone = {answers[0] for answers in lists if len(answers) == 1}
    listed = {answer for answers in lists if len(answers) > 1 for answer in answers}
    recurring = [answer for answer, times in uses.items() if times >= _RECURRING]
    lengths = {len(answers) for answers in lists if answers}
    is_free_choice = len(alone & listed) >= max(2, len(recurring) / 2) or len(lengths) >= _MANY_LENGTHS
    are_few_answers = len(lists) >= _LISTS_AN_ANSWER * len(recurring)
    most_recur = len(recurring) >= len(uses) / 2
    return are_few_answers and most_recur and is_free_choice
