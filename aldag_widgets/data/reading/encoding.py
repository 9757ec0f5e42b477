"""Bytes to text."""

from __future__ import annotations

import codecs
import re

from ...common.errors import AldagError
from ...common.notes import Note, Remedy

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [*(f"cp125{digit}" for digit in "20134567"), "gbk", "cp932", "cp949", "cp950"]
_NO_TEXT = (
    b"PK\x03\x04",
    b"\xd0\xcf\x11\xe0",
    b"PAR1",
    b"\x1f\x8b",
    b"%PDF",
    b"\x89PNG",
    b"ARROW1",
    b"HEADER RECORD*",
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
_STRAY = re.compile("[\udc80-\udcff]")
_WORD = re.compile(rb"[^\x00-\x2f\x3b]*[\x80-\xff][^\x00-\x1f,;\"]*")


def decode(data: bytes, encoding: str | None) -> tuple[str, list[Note]]:
    """The text, and a note if its encoding had to be guessed."""
    encoding = encoding or _marked(data)
    if encoding:
        try:
            return data.decode(encoding).lstrip("\ufeff"), []
        except LookupError:
            raise AldagError(f"There is no encoding {encoding!r}. Try 'utf-8' or 'cp1252'.") from None
        except UnicodeError as error:
            raise AldagError(
                Note("encoding", f"It is not {encoding} text ({error}).").advising(
                    "Check {}.", Remedy("encoding")
                )
            ) from None
    if is_binary(data):
        raise AldagError("It is not a text file. If it is a workbook or Parquet, give it that extension.")
    text = data.decode("utf-8-sig", "surrogateescape")
    stray = None if text.isascii() else _STRAY.search(text)
    if stray is None:
        return text, []
    sample = text[max(0, stray.start() - 1_000_000) : stray.start() + 1_000_000]
    strays = len(_STRAY.findall(sample))
    if sum(letter > "\x7f" for letter in sample) > 4 * strays:  # UTF-8, edited once in another program
        text = _STRAY.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), text)
        line = text.count("\n", 0, stray.start()) + 1
        return text, [Note("encoding", f"Line {line:,} has a byte that is not UTF-8; read it as cp1252.")]
    words = list(dict.fromkeys(_WORD.findall(data[:4_000_000])))[:500]
    guess = _code_page(words)
    example = f", giving {words[0].decode(guess, 'replace')[:40]!r}" if words else ""
    note = Note("encoding", f"The file is not UTF-8. Guessed the encoding {guess}{example}.")
    return data.decode(guess, "replace"), [note.advising("; if that is wrong, set {}.", Remedy("encoding"))]


def is_binary(data: bytes) -> bool:
    head = data[:4000].rstrip(b"\0")
    return data.startswith(_NO_TEXT) or len(_CONTROL.findall(head)) > max(len(head) / 50, 2)


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    if head.count(0) > len(head) / 4:  # UTF-16 without a mark: every other byte of ASCII is zero
        odd, even = head[1::2].count(0), head[::2].count(0)
        if min(odd, even) <= max(odd, even) / 10:
            return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(words: list[bytes]) -> str:
    """Western Europe if accents stand singly among plain letters; a detector does badly on a few words."""
    sample = b" ".join(words)
    if len(re.findall(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", sample)) <= len(words) / 10:
        # ğ, ı and ş stand where cp1252 has letters that only Icelandic uses, and never without its accents.
        turkish = re.search(rb"[\xd0\xdd\xde\xf0\xfd\xfe]", sample) and not re.search(
            rb"[\xe1\xe6\xe9\xed\xf3\xfa]", sample
        )
        return "cp1254" if turkish else "cp1252"
    import charset_normalizer

    best = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
