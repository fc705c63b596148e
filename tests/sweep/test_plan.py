import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from radzone.batch.plan import Limits, Plan
from radzone.model.sweep import Axis, Sweep

GEOMETRY = ["bundle.rows", "bundle.transverse_pitch", "tube.fin_pitch"]
CONDITIONS = ["tube.emissivity", "temperatures.wall", "bundle.tubes_per_row"]


@st.composite
def sweeps(draw):
    """A sheet of some keys, with repeats and in any order, at all combinations of the others."""
    keys = draw(st.permutations(GEOMETRY + CONDITIONS))
    in_sheet, height = draw(st.integers(1, 6)), draw(st.integers(1, 12))
    sheet = {
        key: draw(st.lists(st.integers(1, 3), min_size=height, max_size=height)) for key in keys[:in_sheet]
    }
    grid = [{key: draw(st.lists(st.integers(1, 3), min_size=1, max_size=3))} for key in keys[in_sheet:]]
    return Sweep({}, tuple(map(Axis, [sheet, *grid])))


@given(sweeps(), st.integers(1, 9), st.integers(1, 40))
def test_each_geometry_is_in_one_task_with_all_its_points(sweep, geometries, points):
    tasks = list(Plan(sweep).tasks(Limits(geometries, points, 10**6)))
    columns = sweep.at(np.arange(sweep.count))
    assert sorted(np.concatenate([task.points for task in tasks])) == list(range(sweep.count))
    distinct = set(zip(*(columns[key] for key in GEOMETRY), strict=True))
    assert sum(len(task.geometries.values) for task in tasks) == len(distinct) == Plan(sweep).geometry_count
    for task in tasks:
        assert len(task.geometries.values) <= geometries
        assert len(task.points) <= points or len(task.geometries.values) == 1
        for place, point in enumerate(task.points):
            assert task.changes(place) == {key: cells[point] for key, cells in columns.items()}


def test_a_geometry_with_too_many_points_is_cut():
    sweep = Sweep({}, (Axis({"tube.emissivity": range(25)}),))
    assert [len(task.points) for task in Plan(sweep).tasks(Limits(5, 5, 10))] == [10, 10, 5]


def test_tubes_per_row_is_geometry_only_between_sides():
    axes = (Axis({"bundle.tubes_per_row": [2, 3]}),)
    assert [Plan(Sweep({"bundle.sides": sides}, axes)).geometry_count for sides in ("periodic", "open")] == [
        1,
        2,
    ]
