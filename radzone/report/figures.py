"""Making and saving figures, without a screen and without pyplot's global state."""

from pathlib import Path
from typing import TYPE_CHECKING

from radzone.encoding import in_encoding
from radzone.files.writing import replacing, require_writable
from radzone_geometry.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def new_figure(width: float, height: float) -> "Figure":
    """A figure of the given size in inches."""
    from radzone.report.notebook_figure import NotebookFigure

    return NotebookFigure(figsize=(width, height), layout="constrained")


def literal(text: str) -> str:
    """Users' text, safe from matplotlib's reading of dollar signs as mathematics. It may not be UTF-8."""
    return in_encoding(text, "utf-8").replace("$", r"\$")


def require_figure_path(path: str | Path) -> None:
    if Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"cannot draw to {path}: the name must end in one of {', '.join(SUFFIXES)}")
    require_writable(path)


def save_figure(figure: "Figure", path: str | Path) -> None:
    require_figure_path(path)
    with replacing(path) as draft:
        figure.savefig(draft, dpi=150, format=Path(path).suffix[1:].lower())
