"""Writing a file whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from radzone_geometry.errors import InputError


def require_writable(path: str | Path) -> None:
    """Refuse a destination that cannot be written, before any work is spent on its content."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"cannot write {path}: it is a folder; give the name of a file")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: the folder {target.parent} does not exist")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")


def require_distinct(outputs: Mapping[str, str | Path | None], *inputs: str | Path | None) -> None:
    """Refuse an output, given by the name of its option, that is also an input or another output."""
    taken = {Path(path).resolve(): path for path in inputs if path is not None}
    for option, path in outputs.items():
        if path is not None:
            if Path(path).resolve() in taken:
                raise InputError(
                    f"would overwrite {taken[Path(path).resolve()]}; choose another name", option
                )
            taken[Path(path).resolve()] = path


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a draft to write, with the same suffix as `path`. It replaces `path` if the block succeeds."""
    require_writable(path)
    try:
        if Path(path).exists() and not Path(path).is_file():  # a pipe or a device cannot be replaced
            yield Path(path)
        else:
            yield from _draft_of(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error


def _draft_of(path: str | Path) -> Iterator[Path]:
    target = Path(path).resolve()
    draft = target.with_name(f".radzone-{uuid.uuid4().hex[:12]}{Path(path).suffix}")
    try:
        yield draft
        with draft.open("r+b") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: str | Path, text: str | Iterable[str]) -> None:
    with replacing(path) as draft:
        write_chunks(draft, [text] if isinstance(text, str) else text)


def write_chunks(path: Path, chunks: Iterable[str]) -> None:
    """Straight to `path`, a draft from `replacing`. A warning may hold a file's name that is not UTF-8."""
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        file.writelines(chunks)
