"""The one place where files are written: a set of them whole or not at all, with none lost.

A file that the user did not name is replaced only if it is still as we wrote it. Not every format
has room for a mark, so each folder of such files has a record of their digests.
"""

import hashlib
import io
import json
import os
import secrets
import stat
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from exacthm.errors import InputError, quoted
from exacthm.formats.inputs import is_input
from exacthm.formats.interrupts import Tidying
from exacthm.formats.text_files import PathLike

RECORD = ".exacthm-written"
_DIGESTS = "exacthm may replace these files while they have these digests"
_ELSEWHERE = "move or delete it, or write somewhere else"


def write_atomically(path: PathLike, content: str | bytes) -> Path:
    """One file, which the user named."""
    return write_files({Path(path): content}, named=[Path(path)])[0]


def write_files(
    files: Mapping[Path, str | bytes], named: Collection[Path] = (), stale: Iterable[Path] = ()
) -> list[Path]:
    """Write them all, or change nothing. Only those that the user `named` may replace any file.

    The `stale` files are removed in the same step. Each must still be as we wrote it.
    """
    contents: dict[Path, bytes | None] = {path: None for path in stale if os.path.lexists(path)}
    contents |= {p: text.encode() if isinstance(text, str) else text for p, text in files.items()}
    for path in contents:
        check_writable(path)
    with Tidying() as stack:
        for path in contents:
            with _naming(path):
                _make_folder(_real(path).parent, stack)
        folders = {path: _real(path.parent) for path in contents}
        if unnamed := [path for path in contents if path not in named]:
            records = {one: _locked_record(one, stack) for one in sorted(set(folders.values()))}
            _refuse_others(unnamed, contents, {p: records[folders[p]] for p in unnamed})
            for path, content in contents.items():
                if content is None:
                    records[folders[path]].pop(path.name, None)
                else:
                    records[folders[path]][path.name] = _digest(io.BytesIO(content))
            # The records go last, so that even after a crash the same command works.
            contents |= {one / RECORD: _record_text(record) for one, record in records.items()}
        _replace_all(contents)
    return list(files)


def written_in(folder: Path) -> list[Path]:
    """The files that we wrote there, by its record."""
    return [folder / name for name in _record(folder) if name in os.listdir(folder)]


def check_ours(paths: Collection[Path]) -> None:
    """Refuse a file that is not as we wrote it. Long work asks this first."""
    for path in paths:
        check_writable(path)
    _refuse_others(paths, dict.fromkeys(paths), {path: _record(path.parent) for path in paths})


def check_writable(path: PathLike) -> None:
    """Refuse a file that may not be replaced even if it is named. Long work asks this first."""
    with _naming(path):
        try:
            status = os.stat(path)
        except FileNotFoundError:
            above = next(folder for folder in _real(path).parents if folder.exists())
            if not os.access(above, os.W_OK):
                raise _refusal(path, f"the folder {quoted(above, 200)} is read-only") from None
            return
    if not stat.S_ISREG(status.st_mode):
        raise _refusal(path, "it is not a regular file")
    if is_input(status):
        raise _refusal(path, "it is an input of this command", "write somewhere else")
    # A rename asks for no permission on the file, and root has every permission.
    if not (status.st_mode & stat.S_IWUSR and os.access(path, os.W_OK)):
        raise _refusal(path, "it is read-only", "make it writable, or write somewhere else")


def _refuse_others(
    unnamed: Iterable[Path],
    contents: Mapping[Path, bytes | None],
    records: Mapping[Path, dict[str, str]],
) -> None:
    faults = {}
    for path in unnamed:
        with _naming(path):
            if path.is_symlink():
                faults[path] = "it is a link, which exacthm did not make"
            elif path.exists():
                with path.open("rb") as file:
                    found, ours = _digest(file), records[path].get(path.name)
                new = contents[path]
                if found != ours and (new is None or found != _digest(io.BytesIO(new))):
                    faults[path] = (
                        "it was changed after exacthm wrote it"
                        if ours
                        else "it exists, and exacthm has no record of writing it"
                    )
    if faults:
        first, *others = faults
        more = ", ".join([*(quoted(p, 200) for p in others[:5]), *["…"] * (len(others) > 5)])
        also = f" (also in the way: {more})" if others else ""
        raise _refusal(first, faults[first] + also, _ELSEWHERE)


def _digest(lines: Iterable[bytes]) -> str:
    """Git may change the ends of lines, which is no edit."""
    digest = hashlib.sha256()
    for line in lines:
        digest.update(line.replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def _locked_record(folder: Path, stack: ExitStack) -> dict[str, str]:
    """The digests by name. Another writer to this folder waits until `stack` closes."""
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError):  # not every file system has locks
            stack.callback(os.close, handle := os.open(folder, os.O_RDONLY))
            fcntl.flock(handle, fcntl.LOCK_EX)
    return _record(folder)


def _record(folder: Path) -> dict[str, str]:
    check_writable(path := folder / RECORD)
    if not os.path.lexists(path):
        return {}
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        digests = json.loads(path.read_bytes())[_DIGESTS]
        if isinstance(digests, dict) and not path.is_symlink():
            return {name: one for name, one in digests.items() if os.path.exists(folder / name)}
    raise _refusal(path, "it is not exacthm's record of the files that it wrote", _ELSEWHERE)


def _record_text(digests: dict[str, str]) -> bytes:
    return json.dumps({_DIGESTS: digests}, indent=1, sort_keys=True).encode() + b"\n"


def _make_folder(folder: Path, stack: ExitStack) -> None:
    """One that is still empty when `stack` closes is taken away again."""
    if not folder.exists():
        _make_folder(folder.parent, stack)
        stack.callback(_remove_if_empty, folder)
        folder.mkdir(exist_ok=True)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _replace_all(contents: Mapping[Path, bytes | None]) -> None:
    """Draft every file, and then rename each. After a failure or a signal, the old ones are put back.

    A file with no content is removed.
    """
    finals = {path: _real(path) for path in contents}
    spellings = {final: path for path, final in finals.items()}
    for path, final in finals.items():
        if (other := spellings[final]) != path:
            raise _refusal(path, f"it is the same file as {quoted(other, 200)}", _ELSEWHERE)
    drafts = {p: final.with_name(f".{secrets.token_hex(8)}.tmp") for p, final in finals.items()}
    begun: set[Path] = set()
    is_whole = False

    def settle(path: Path) -> None:
        draft, old = drafts[path], drafts[path].with_suffix(".old")
        with _naming(path):
            if path in begun and not is_whole:
                if old.exists():
                    old.replace(finals[path])
                elif contents[path] is not None and not draft.exists():
                    finals[path].unlink()
            draft.unlink(missing_ok=True)
            old.unlink(missing_ok=True)

    with Tidying() as stack:
        for path, content in contents.items():
            stack.callback(settle, path)
            if content is None:
                continue
            with _naming(path), drafts[path].open("xb") as file:
                if finals[path].exists():
                    drafts[path].chmod(finals[path].stat().st_mode)
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        for path, final in finals.items():
            begun.add(path)
            with _naming(path):
                if contents[path] is None:
                    final.replace(drafts[path].with_suffix(".old"))
                    continue
                if final.exists():
                    _keep(final, drafts[path].with_suffix(".old"))
                drafts[path].replace(final)
        is_whole = True


def _keep(file: Path, under: Path) -> None:
    """By a second name where there are such, so that a reader never finds the file missing."""
    try:
        os.link(file, under)
    except OSError:
        file.replace(under)


def _real(path: PathLike) -> Path:
    return Path(os.path.realpath(path))


@contextmanager
def _naming(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _refusal(path, error.strerror or str(error)) from None
    except InputError:
        raise
    except ValueError:
        raise _refusal(path, "no file can have this name") from None


def _refusal(path: PathLike, cause: str, cure: str = "") -> InputError:
    return InputError(f"cannot write {quoted(path, 200)}: {cause}", cure)
