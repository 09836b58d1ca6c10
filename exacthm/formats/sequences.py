"""Sequences, typed or in FASTA files."""

import io
import re
from collections.abc import Iterable

from exacthm.errors import InputError, quoted
from exacthm.formats.text_files import PathLike, is_file, read_text


def read_sequence(
    source: PathLike, records: str | Iterable[str], notes: list[str], encoding: str | None = None
) -> str:
    """The letters of a sequence. `file.fasta:name`, or a name in `records`, chooses a record."""
    text, where = str(source), ""
    records = [records] if isinstance(records, str) else list(records)
    path, _, chosen = text.rpartition(":")
    if not is_file(source) and is_file(path):
        source, records = path, [chosen]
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
    matching = [letters for name, letters in found if name in records]
    if len(matching) == 1 or (len(found) == 1 and source != path):
        return (matching or [found[0][1]])[0]
    names = ", ".join(quoted(name) for name, _ in found[:12]) + ", …" * (len(found) > 12)
    raise InputError(
        f"{where}holds the records {names}; choose exactly one, as in FILE:NAME or with --record"
    )
