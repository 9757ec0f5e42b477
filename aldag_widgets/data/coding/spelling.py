"""One answer typed in several ways."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence

from ..levels import Level

_MISSING = re.compile(r"(?i)|na|n/a|nan|null|\.[a-z]?|#n/a|<na>|#.+[!?]")  # the last: a spreadsheet's errors
_NON_ANSWER = re.compile(
    r"(?i)\b(refus|declin|prefer not|rather not|(do ?n'?t|do not|not) know|can'?t (say|choose|tell)|unknown|"
    r"not (stated|applicable|answered|asked|ascertained|reported|sure)|no (answer|opinion|response)|"
    r"inapplicable|does ?n[o']t apply|skipped|missing)|^(dk|iap|n/?a|other|unsure)$"
)
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff]")


def tidy(text: str) -> str:
    """Without what nobody can see: outer and doubled spaces, control codes, accents stored apart."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def means_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text))


def is_non_answer(text: str) -> bool:
    """An answer that stands outside any scale, such as a refusal."""
    return bool(_NON_ANSWER.search(text.replace("’", "'")))


def loose_key(text: str) -> str:
    """Equal for spellings that differ in letter case, letter width or a full stop at the end."""
    key = unicodedata.normalize("NFKC", text).casefold()
    return key.removesuffix(".") or key


def commonest_spellings(labels: Sequence[Level | None], totals: Sequence[float]) -> dict[str, str]:
    """Each rarer spelling of an answer, with the spelling that it joins."""
    groups: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for label, total in zip(labels, totals):
        if isinstance(label, str):
            groups[loose_key(label)][label] += total
    joined = {}
    for spellings in groups.values():
        best = max(sorted(spellings), key=spellings.__getitem__)
        joined.update({spelling: best for spelling in sorted(spellings) if spelling != best})
    return joined
