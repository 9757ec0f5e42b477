"""Decoding the bytes of a file to text, with a guess at the encoding if none is given.

A *stray* is a byte that is not valid UTF-8.
"""

from __future__ import annotations

import codecs
import re

from ...common.errors import AldagError
from ...common.notes import Note, Remedy

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The code pages of Windows: those of alphabets, and then those of Chinese, Japanese and Korean.
_CODE_PAGES = [
    "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257",
    "gbk", "cp932", "cp949", "cp950",
]  # fmt: skip
_BINARY_SIGNATURES = (
    b"PK\x03\x04",  # zip and xlsx
    b"\xd0\xcf\x11\xe0",  # xls
    b"PAR1",  # Parquet
    b"\x1f\x8b",  # gzip
    b"%PDF",
    b"\x89PNG",
    b"ARROW1",  # Feather
    b"HEADER RECORD*",  # SAS transport
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
_SURROGATES = 0xDC00  # "surrogateescape" decodes a byte that is not UTF-8 as this code point plus the byte.
_STRAY = re.compile("[\udc80-\udcff]")
# A word with a byte beyond ASCII, up to the end of its field.
_WORD = re.compile(rb"[^\x00-\x2f\x3b]*[\x80-\xff][^\x00-\x1f,;\"]*")
# Three bytes beyond ASCII in a row, or one that cp1252 does not have.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]")
# Turkish has ğ, ı and ş where cp1252 has letters that only Icelandic uses, and never without its accents.
_TURKISH_LETTER = re.compile(rb"[\xd0\xdd\xde\xf0\xfd\xfe]")
_ICELANDIC_ACCENT = re.compile(rb"[\xe1\xe6\xe9\xed\xf3\xfa]")

# These sample sizes and thresholds are rules of thumb.
_HEAD_FOR_UTF16 = 2000
_HEAD_FOR_BINARY = 4000
_HEAD_FOR_WORDS = 4_000_000
_MOST_WORDS = 500
_AROUND_STRAY = 1_000_000  # This many characters on each side of the first stray byte are looked at.
_LETTERS_A_STRAY = 4  # UTF-8 with a few stray bytes has more characters beyond ASCII than this for each.
_BYTES_A_CONTROL = 50  # Text has at most one control character in this many bytes.
_WORDS_AN_EXCEPTION = 10  # Western text has at most one sign of another script in this many words.
# In UTF-16 the zero bytes stand at odd offsets or at even ones, with at most one exception for this many.
_ZEROS_AN_EXCEPTION = 10


def decode(data: bytes, encoding: str | None) -> tuple[str, list[Note]]:
    """Return the text, and a note if its encoding had to be guessed."""
    encoding = encoding or _evident_encoding(data)
    if encoding:
        return _decode_as(data, encoding), []
    if is_binary(data):
        raise AldagError("It is not a text file. If it is a workbook or Parquet, give it that extension.")
    text = data.decode("utf-8-sig", "surrogateescape")
    stray = None if text.isascii() else _STRAY.search(text)
    if stray is None:
        return text, []
    if _is_mostly_utf8(text, stray.start()):  # It was edited once in another program.
        line = text.count("\n", 0, stray.start()) + 1
        note = Note("encoding", f"Line {line:,} has a byte that is not UTF-8; read it as cp1252.")
        return _STRAY.sub(_stray_as_cp1252, text), [note]
    return _decode_by_guess(data)


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except LookupError:
        raise AldagError(f"There is no encoding {encoding!r}. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeError as error:
        note = Note("encoding", f"It is not {encoding} text ({error}).")
        raise AldagError(note.advising("Check {}.", Remedy("encoding"))) from None


def _is_mostly_utf8(text: str, first_stray: int) -> bool:
    """Return whether the stray bytes are few among the characters beyond ASCII."""
    sample = text[max(0, first_stray - _AROUND_STRAY) : first_stray + _AROUND_STRAY]
    beyond_ascii = sum(letter > "\x7f" for letter in sample)
    return beyond_ascii > _LETTERS_A_STRAY * len(_STRAY.findall(sample))


def _stray_as_cp1252(stray: re.Match[str]) -> str:
    return bytes([ord(stray[0]) - _SURROGATES]).decode("cp1252", "replace")


def _decode_by_guess(data: bytes) -> tuple[str, list[Note]]:
    """Return the text in the likeliest code page, and a note that shows a word as it was read."""
    words = list(dict.fromkeys(_WORD.findall(data[:_HEAD_FOR_WORDS])))[:_MOST_WORDS]
    guess = _code_page(words)
    example = f", giving {words[0].decode(guess, 'replace')[:40]!r}" if words else ""
    note = Note("encoding", f"The file is not UTF-8. Guessed the encoding {guess}{example}.")
    return data.decode(guess, "replace"), [note.advising("; if that is wrong, set {}.", Remedy("encoding"))]


def is_binary(data: bytes) -> bool:
    """Return whether a file begins as a known binary format does, or with many control characters."""
    head = data[:_HEAD_FOR_BINARY].rstrip(b"\0")
    most_controls = max(len(head) / _BYTES_A_CONTROL, 2)
    return data.startswith(_BINARY_SIGNATURES) or len(_CONTROL.findall(head)) > most_controls


def _evident_encoding(data: bytes) -> str | None:
    """Return UTF-16 or UTF-32 if a byte-order mark or the zero bytes show it, and otherwise None."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # In UTF-16 every other byte of ASCII is zero, so over a quarter of the bytes are if most of it is ASCII.
    head = data[:_HEAD_FOR_UTF16]
    if head.count(0) > len(head) / 4:
        odd_zeros = head[1::2].count(0)
        even_zeros = head[::2].count(0)
        if min(odd_zeros, even_zeros) <= max(odd_zeros, even_zeros) / _ZEROS_AN_EXCEPTION:
            return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    return None


def _code_page(words: list[bytes]) -> str:
    """Return the likeliest code page of some words.

    A detector does badly on a few words, so it is not asked if accents stand singly among plain letters.
    """
    sample = b" ".join(words)
    if len(_NOT_WESTERN.findall(sample)) <= len(words) / _WORDS_AN_EXCEPTION:
        is_turkish = _TURKISH_LETTER.search(sample) and not _ICELANDIC_ACCENT.search(sample)
        return "cp1254" if is_turkish else "cp1252"
    import charset_normalizer

    best = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
