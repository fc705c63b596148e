"""The results of a sweep so far, kept on disk so that memory stays level and the sweep can be resumed.

Points are computed geometry by geometry, and read back in the order of the output, a block at a time. The
journal is an SQLite database, whose transactions survive a kill or a full disk.
"""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from radzone.constants import Floats, Ints
from radzone_geometry.errors import InputError

FORMAT_VERSION = 2
BLOCK = 8192  # points; part of the format
_APPLICATION_ID = int.from_bytes(b"RDZS")
_TABLES = (
    "CREATE TABLE sweep (fingerprint TEXT, radzone_version TEXT, draft TEXT)",
    "CREATE TABLE pieces "
    "(block INTEGER, points BLOB, numbers BLOB, remark_codes BLOB, remarks TEXT, revision INTEGER)",
    "CREATE INDEX pieces_by_block ON pieces (block)",
)

# A point's status, and then its warnings.
Remark = tuple[str, ...]


@dataclass(frozen=True)
class Outcomes:
    """Results at some points of a sweep. `numbers` has a row for each, and its code selects its remark."""

    points: Ints
    numbers: Floats
    remark_codes: Ints
    remarks: list[Remark]


def journal_path(output: Path) -> Path:
    return output.with_name(f"{output.name}.unfinished")


class Journal:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    @property
    def is_empty(self) -> bool:
        return self._database.execute("SELECT 1 FROM pieces LIMIT 1").fetchone() is None

    @property
    def origin(self) -> tuple[str, str]:
        """The fingerprint of the sweep's inputs, and the version of radzone that began it."""
        fingerprint, version = self._database.execute(
            "SELECT fingerprint, radzone_version FROM sweep"
        ).fetchone()
        return fingerprint, version

    def begin(self, fingerprint: str, radzone_version: str) -> None:
        """Forget all results, and start on the given sweep."""
        self.upgrade()
        with self._database:
            self._database.execute("DELETE FROM pieces")
            self._database.execute(
                "UPDATE sweep SET fingerprint = ?, radzone_version = ?", (fingerprint, radzone_version)
            )

    def upgrade(self) -> None:
        """Version 2 gives each piece the revision of the model that computed it."""
        with self._database:
            self._database.execute("BEGIN EXCLUSIVE")
            if self._database.execute("PRAGMA user_version").fetchone() == (1,):
                self._database.execute("ALTER TABLE pieces ADD COLUMN revision INTEGER DEFAULT 1")
                self._database.execute("PRAGMA user_version = 2")

    def swap_draft(self, draft: Path) -> None:
        """Note the draft that is about to be written, and remove one that a killed run left beside it."""
        (earlier,) = self._database.execute("SELECT draft FROM sweep").fetchone()
        for leftover in draft.parent.glob(".radzone-*"):
            if leftover.name == earlier:
                leftover.unlink()
        with self._database:
            self._database.execute("UPDATE sweep SET draft = ?", (draft.name,))

    def add(self, found: Iterable[Outcomes], revision: int) -> None:
        """One transaction for all, since each waits for the disk."""
        with self._database:
            for outcomes in found:
                rows = ((*piece, revision) for piece in _pieces(outcomes))
                self._database.executemany("INSERT INTO pieces VALUES (?, ?, ?, ?, ?, ?)", rows)

    def revisions(self, count: int) -> NDArray[np.int16]:
        """The revision of the model that gave each point's latest result, or 0 if it has none.

        Points past the `count` are passed over: an earlier radzone took hidden rows and totals as layouts.
        """
        revisions = np.zeros(count, dtype=np.int16)
        for points, revision in self._database.execute("SELECT points, revision FROM pieces ORDER BY rowid"):
            places = np.frombuffer(points, "<i8")
            revisions[places[places < count]] = revision
        return revisions

    def blocks(self, count: int, width: int) -> Iterator[Outcomes]:
        """All results in the order of their points."""
        for start in range(0, count, BLOCK):
            yield self._block(start, min(BLOCK, count - start), width)

    def _block(self, start: int, size: int, width: int) -> Outcomes:
        numbers, codes = np.empty((size, width)), np.full(size, -1)
        remarks: list[Remark] = []
        query = "SELECT points, numbers, remark_codes, remarks FROM pieces WHERE block = ? ORDER BY rowid"
        for piece in self._database.execute(query, (start // BLOCK,)):
            rows = np.frombuffer(piece[0], "<i8") - start
            wanted = rows < size
            numbers[rows[wanted]] = np.frombuffer(piece[1], "<f8").reshape(-1, width)[wanted]
            codes[rows[wanted]] = np.frombuffer(piece[2], "<i4")[wanted] + len(remarks)
            remarks += map(tuple, json.loads(piece[3]))
        if codes.min() < 0:
            raise sqlite3.DatabaseError(f"row {start + codes.argmin() + 1:,} is missing")
        return Outcomes(np.arange(start, start + size), numbers, codes, remarks)


@contextmanager
def open_journal(path: Path | None) -> Iterator[Journal]:
    """Open or create a journal, which no other run can then open. With no path, it is a temporary one.

    The file is removed if the block succeeds, or fails before there is anything to keep.
    """
    keep = path is not None and path.exists()
    try:
        with closing(sqlite3.connect(path or "", timeout=0.5)) as database:
            _prepare(database, path)
            journal = Journal(database)
            try:
                yield journal
            except BaseException:
                keep = True  # even if the next line cannot read the file
                keep = not journal.is_empty
                raise
            keep = False
    except sqlite3.Error as error:
        keep = keep or _error_name(error) == "SQLITE_BUSY"
        raise InputError(_explain(error, path)) from error
    finally:
        if path is not None and not keep:
            path.unlink(missing_ok=True)


def _error_name(error: sqlite3.Error) -> str:
    return getattr(error, "sqlite_errorname", "")


def _prepare(database: sqlite3.Connection, path: Path | None) -> None:
    database.execute("PRAGMA locking_mode = EXCLUSIVE")
    with database:
        database.execute("BEGIN EXCLUSIVE")
        if database.execute("SELECT 1 FROM sqlite_master").fetchone() is None:
            database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
            for statement in _TABLES:
                database.execute(statement)
            database.execute("INSERT INTO sweep VALUES ('', '', '')")
    if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise sqlite3.DatabaseError("another program made it")
    (version,) = database.execute("PRAGMA user_version").fetchone()
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this radzone reads up to {FORMAT_VERSION}; "
            "upgrade radzone, or delete the file to start again"
        )


def _pieces(outcomes: Outcomes) -> Iterator[tuple[int, bytes, bytes, bytes, str]]:
    order = np.argsort(outcomes.points, kind="stable")
    blocks, starts = np.unique(outcomes.points[order] // BLOCK, return_index=True)
    for block, rows in zip(blocks.tolist(), np.split(order, starts[1:]), strict=True):
        used, codes = np.unique(outcomes.remark_codes[rows], return_inverse=True)
        yield (
            block,
            outcomes.points[rows].astype("<i8").tobytes(),
            outcomes.numbers[rows].astype("<f8").tobytes(),
            codes.astype("<i4").tobytes(),
            json.dumps([outcomes.remarks[code] for code in used.tolist()]),
        )


def _explain(error: sqlite3.Error, path: Path | None) -> str:
    if path is None:
        return f"cannot keep the results in the temporary folder: {error}; set TMPDIR to a folder with room"
    if _error_name(error) == "SQLITE_BUSY":
        return f"another run is working on {path}; wait for it, or choose another output file"
    if isinstance(error, sqlite3.OperationalError):
        return f"cannot write {path}: {error}; check that the disk has room"
    return f"{path} is damaged, or is no unfinished sweep ({error}); delete it to start again"
