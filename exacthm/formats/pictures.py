"""Matplotlib figures: one style, and files that are the same on every run."""

from __future__ import annotations

import io
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from exacthm.errors import InputError, quoted
from exacthm.formats.files import write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#F0E442")
MARKERS = "os^Dv<>P"
_NO_DATE: dict[str, dict[str, Any]] = {
    ".pdf": {"CreationDate": None},
    ".svg": {"Date": None},
    ".png": {},
}
PICTURE_SUFFIXES = tuple(_NO_DATE)


def new_figure(width: float = 6.0, height: float = 4.0) -> Figure:
    """A figure that belongs to no window, so the caller's pyplot state is left alone."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def suffix_of(path: str | os.PathLike[str], allowed: tuple[str, ...] = PICTURE_SUFFIXES) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in allowed:
        raise InputError(
            f"cannot tell the format of {quoted(path, 200)}; end it in {', '.join(allowed)}"
        )
    return suffix


def curve_style(number: int) -> dict[str, Any]:
    """A colour and a marker, so that curves differ in grey too."""
    return {
        "color": COLOURS[number % len(COLOURS)],
        "marker": MARKERS[number % len(MARKERS)],
        "markersize": 4,
    }


def figure_bytes(figure: Figure, suffix: str) -> bytes:
    import matplotlib

    buffer = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "exacthm", "pdf.fonttype": 42}):
        figure.savefig(buffer, format=suffix[1:], dpi=150, metadata=_NO_DATE[suffix])
    return buffer.getvalue()


def save_figure(figure: Figure, path: str | os.PathLike[str]) -> Path:
    return write_atomically(path, figure_bytes(figure, suffix_of(path)))
