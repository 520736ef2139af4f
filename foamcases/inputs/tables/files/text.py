"""Read a user's file, and decode its text however it was saved."""

import codecs
import re
from pathlib import Path

from foamcases.inputs.errors import InputError
from foamcases.inputs.given import Given

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, megabytes: int) -> bytes:
    """Return a file's content, unless it is over the size limit."""
    if isinstance(path, Given):
        return path.content
    try:
        with path.open("rb") as stream:
            raw = stream.read(megabytes * 10**6 + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from None
    if len(raw) > megabytes * 10**6:
        raise InputError(
            f"{path}: is over the limit of {megabytes} MB; check the path, or split it"
        )
    return raw


def decode(raw: bytes, path: Path) -> str:
    """Return the text with plain line ends and spaces. A code page only ever decides letters."""
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8")
    if encoding == "utf-8" and raw[:400].count(0) > len(raw[:400]) / 5:
        encoding = "utf-16-be" if raw[:400:2].count(0) > raw[1:400:2].count(0) else "utf-16-le"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        # Russian comes as whole words of high bytes; French has them singly, among ASCII letters.
        cyrillic = len(re.findall(rb"[\xc0-\xff]{2}|[\xc0-\xff](?=\d?[/\])])", raw))
        western = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", raw))
        text = raw.decode("utf-8", errors="replace")
        if text.count("\ufffd") * 4 > sum(char > "\x7f" for char in text):  # not just a stray byte
            text = raw.decode("cp1251" if cyrillic > western else "cp1252", errors="replace")
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{path}: is not plain text; save it as UTF-8")
    text = text.replace("\ufeff", "").replace("\u200b", "")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return re.sub("[\xa0\u2009\u202f]", " ", text)
