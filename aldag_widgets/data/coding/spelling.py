"""Recognising one answer in several spellings, such as "Yes" and "yes", and the words for no answer."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence

from ..levels import Level

_MISSING = re.compile(
    r"(?i)|na|n/a|nan|null|#n/a|<na>"  # The first alternative is the empty text.
    r"|\.[a-z]?"  # The missing values of Stata and SAS.
    r"|#.+[!?]"  # A spreadsheet's errors, such as #DIV/0!.
)
# Refusals and the like. The words in the last group count only as a whole answer.
_NON_ANSWER = re.compile(
    r"(?i)\b(refus|declin|prefer not|rather not|(do ?n'?t|do not|not) know|can'?t (say|choose|tell)|unknown|"
    r"not (stated|applicable|answered|asked|ascertained|reported|sure)|no (answer|opinion|response)|"
    r"inapplicable|does ?n[o']t apply|skipped|missing)|^(dk|iap|n/?a|other|unsure)$"
)
# A terminal's colour codes, control characters, the zero-width space and the byte-order mark.
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff]")


def tidy(text: str) -> str:
    """Return the text without what nobody can see: stray spaces, control codes and accents stored apart."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def means_missing(text: str) -> bool:
    """Return whether a text is empty, or is a program's way to write a missing value, such as "NA"."""
    return bool(_MISSING.fullmatch(text))


def is_non_answer(text: str) -> bool:
    """Return whether an answer stands outside any scale, as a refusal does."""
    return bool(_NON_ANSWER.search(text.replace("’", "'")))


def loose_key(text: str) -> str:
    """Return a key that is equal for spellings that differ in letter case, width or a final full stop."""
    key = unicodedata.normalize("NFKC", text).casefold()
    return key.removesuffix(".") or key


def commonest_spellings(labels: Sequence[Level | None], totals: Sequence[float]) -> dict[str, str]:
    """Return a dict from each rarer spelling of an answer to its commonest spelling."""
    groups: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for label, total in zip(labels, totals):
        if isinstance(label, str):
            groups[loose_key(label)][label] += total
    joined = {}
    for spellings in groups.values():
        commonest = max(sorted(spellings), key=spellings.__getitem__)
        joined.update({spelling: commonest for spelling in sorted(spellings) if spelling != commonest})
    return joined
