import sqlite3
from contextlib import closing

import numpy as np
import pytest

from radzone import InputError
from radzone.batch.journal import BLOCK, Outcomes, open_journal


def outcomes(points):
    points = np.asarray(points)
    return Outcomes(points, np.column_stack([points / 3, -points]), points % 2, [("ok",), ("ok", "odd")])


def interrupt_after(path, points):
    with pytest.raises(KeyboardInterrupt), open_journal(path) as journal:  # noqa: PT012
        journal.begin("fingerprint", "1.0")
        if points:
            journal.add([outcomes(points)], 3)
        raise KeyboardInterrupt


def test_points_added_in_any_order_come_back_in_order():
    count = 2 * BLOCK + 5
    with open_journal(None) as journal:
        for part in np.array_split(np.random.default_rng(1).permutation(count), 7):
            journal.add([outcomes(part)], 3)
        blocks = list(journal.blocks(count, 2))
    assert [len(block.points) for block in blocks] == [BLOCK, BLOCK, 5]
    assert np.array_equal(np.vstack([block.numbers for block in blocks]), outcomes(range(count)).numbers)
    assert [blocks[2].remarks[code] for code in blocks[2].remark_codes[:2]] == [("ok",), ("ok", "odd")]


def test_a_missing_point_is_an_error_and_never_a_number(tmp_path):
    interrupt_after(tmp_path / "journal", [0, 2])
    with pytest.raises(InputError, match="row 2 is missing"), open_journal(tmp_path / "journal") as journal:
        list(journal.blocks(3, 2))


def test_an_interruption_keeps_the_results_and_success_removes_them(tmp_path):
    interrupt_after(tmp_path / "journal", [3, 1])
    with open_journal(tmp_path / "journal") as journal:
        assert journal.origin == ("fingerprint", "1.0")
        assert journal.revisions(4).tolist() == [0, 3, 0, 3]
    assert not list(tmp_path.iterdir())


def test_an_interruption_before_any_result_leaves_nothing(tmp_path):
    interrupt_after(tmp_path / "journal", [])
    assert not list(tmp_path.iterdir())


def test_a_second_run_is_refused_and_leaves_the_file_alone(tmp_path):
    with open_journal(tmp_path / "journal"):
        with pytest.raises(InputError, match="another run"), open_journal(tmp_path / "journal"):
            pass
        assert (tmp_path / "journal").exists()


@pytest.mark.parametrize(
    ("pragma", "message"),
    [("user_version = 3", "format version 3"), ("application_id = 7", "another program")],
)
def test_a_newer_or_foreign_database_is_refused_and_kept(tmp_path, pragma, message):
    interrupt_after(tmp_path / "journal", [0])
    with closing(sqlite3.connect(tmp_path / "journal")) as database:
        database.execute(f"PRAGMA {pragma}")
    with pytest.raises(InputError, match=message), open_journal(tmp_path / "journal"):
        pass
    assert (tmp_path / "journal").exists()


def test_another_kind_of_file_is_refused_and_kept(tmp_path):
    (tmp_path / "journal").write_text("my notes\n" * 100)
    with pytest.raises(InputError, match="no unfinished sweep"), open_journal(tmp_path / "journal"):
        pass
    assert (tmp_path / "journal").read_text() == "my notes\n" * 100


def test_only_the_draft_that_a_killed_run_left_is_removed(tmp_path):
    ours, theirs = tmp_path / ".radzone-1.csv", tmp_path / ".radzone-2.csv"
    with open_journal(None) as journal:
        journal.swap_draft(ours)
        ours.touch()
        theirs.touch()
        journal.swap_draft(tmp_path / ".radzone-3.csv")
    assert list(tmp_path.iterdir()) == [theirs]
