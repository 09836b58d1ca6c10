"""Sequences, typed or in FASTA files."""

import io
import re
from collections.abc import Iterable

from exacthm.errors import InputError, quoted
from exacthm.formats.text_files import PathLike, is_file, read_text

_LONGEST_PATH = 4096


def read_sequences(
    sources: Iterable[PathLike | None],
    records: str | Iterable[str],
    notes: list[str],
    encoding: str | None = None,
) -> list[str | None]:
    """The letters of each. `file.fasta:name`, or a name in `records`, chooses a record."""
    names = [records] if isinstance(records, str) else list(records)
    seen: set[str] = set()
    found = [None if x is None else _letters(x, names, seen, notes, encoding) for x in sources]
    if unknown := [name for name in names if name not in seen]:
        raise InputError(f"no file has the record {quoted(unknown[0])}")
    return found


def _letters(
    source: PathLike, records: list[str], seen: set[str], notes: list[str], encoding: str | None
) -> str:
    text, where, path = str(source), "", None
    if not is_file(source):
        # A record's name may have colons of its own.
        cuts = (i for i, letter in enumerate(text[:_LONGEST_PATH]) if letter == ":")
        if (cut := next((i for i in cuts if is_file(text[:i])), None)) is not None:
            source = path = text[:cut]
            records = [text[cut + 1 :]]
    if is_file(source):
        text, where = read_text(source, notes, encoding), f"{quoted(source, 200)} "
    elif not text.lstrip().startswith(">") and re.search(r"[/\\]|\.[A-Za-z]", text):
        raise InputError(f"there is no file {quoted(source, 200)}")
    lines = [line.strip() for line in text.lstrip("\ufeff").splitlines()]
    lines = [line for line in lines if line and not line.startswith((";", "#"))]
    if not any(line.startswith(">") for line in lines):
        return "".join(lines)
    if not lines[0].startswith(">"):
        raise InputError(f"{where}has text before its first '>' line: {quoted(lines[0])}")
    from Bio.SeqIO.FastaIO import SimpleFastaParser

    found = [
        ((title.split() or [""])[0], letters)
        for title, letters in SimpleFastaParser(io.StringIO("\n".join(lines)))
    ]
    seen.update(name for name, _ in found)
    matching = [letters for name, letters in found if name in records]
    if len(matching) == 1 or (len(found) == 1 and source != path):
        return (matching or [found[0][1]])[0]
    names = ", ".join(quoted(name) for name, _ in found[:12]) + ", …" * (len(found) > 12)
    raise InputError(
        f"{where}holds the records {names}; choose exactly one, as in FILE:NAME or with --record"
    )
