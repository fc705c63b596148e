import numpy as np
import pytest

from radzone import InputError
from radzone.files.units.series import read_series

PITCH, EMISSIVITY, WALL = "bundle.transverse_pitch", "tube.emissivity", "temperatures.wall"


@pytest.mark.parametrize(
    ("key", "typed", "values"),
    [
        ("bundle.rows", [1, 2, 5], [1, 2, 5]),
        ("bundle.rows", "1,2,5", [1, 2, 5]),
        ("bundle.rows", "1:3,8", [1, 2, 3, 8]),
        ("bundle.rows", 4, [4]),
        ("bundle.layout", "staggered, In-line", ["staggered", "inline"]),
        (EMISSIVITY, "0.1:0.3:0.1", [0.1, 0.2, 0.3]),
        (EMISSIVITY, "0,1:0,3:0,1", [0.1, 0.2, 0.3]),
        (EMISSIVITY, "0.1,0.5", [0.1, 0.5]),
        (EMISSIVITY, ["0,1", 0.5, "0.8:0.9:0.1"], [0.1, 0.5, 0.8, 0.9]),
        (PITCH, "58:62:2 mm", [0.058, 0.06, 0.062]),
        (PITCH, "58 mm : 63 mm : 2 mm", [0.058, 0.06, 0.062]),
        (PITCH, "60,70,80 mm", [0.06, 0.07, 0.08]),
        (PITCH, "60, 70 mm", [0.06, 0.07]),
        (PITCH, ["63,5 mm", "2 1/2 in"], [0.0635, 0.0635]),
        ("planes.below", ["black", {"emissivity": "0.2:0.4:0.2"}], ["black", 0.2, 0.4]),
        (WALL, "-40:212:252 degF", [233.15, 373.15]),
        (WALL, [["300 K", "310 K"], "320 K"], [(300, 310), 320]),
    ],
)
def test_lists_and_ranges(key, typed, values):
    series = read_series(key, typed, numbers_are_si=False)
    assert (series.size, series.values()) == (len(values), values)


@pytest.mark.parametrize(
    ("key", "typed", "message"),
    [
        (PITCH, [58, 60], "58 has no unit"),
        (PITCH, "58:120:2", "with one unit"),
        (PITCH, "58 mm:5 in:2 mm", "with one unit"),
        (PITCH, "58:120:2 kg", "not the unit of a length"),
        (PITCH, "58:120 mm", "has no step"),
        (PITCH, "120:58:2 mm", "runs backward"),
        (PITCH, "58:120:0 mm", "step greater than 0"),
        (PITCH, "63,5 mm", "ambiguous; write '63.5 mm' for decimals, or '63, 5 mm' for a list"),
        (PITCH, "58:120:2,5 mm", "ambiguous"),
        (PITCH, "sixty", "does not start with a number"),
        (EMISSIVITY, "0:1:0.1 mm", "in plain numbers"),
        (EMISSIVITY, [], "has no values"),
        (WALL, "-300:0:50 degC", "below absolute zero"),
        ("bundle.rows", "1:3:0.5", "whole number"),
        ("bundle.row", [1], "did you mean 'rows'"),
        ("planes.below", [{"emisivity": 0.5}], "a table such as {emissivity = 0.5}"),
        ("planes.below", [0.5], "a table such as"),
        ("version", [1], "cannot be varied"),
    ],
)
def test_a_fault_names_the_key_and_the_remedy(key, typed, message):
    with pytest.raises(InputError, match=f"{key}: .*{message}"):
        read_series(key, typed, numbers_are_si=False).values()


def test_from_python_numbers_are_si_and_text_has_units():
    def read(key, given):
        return read_series(key, given, numbers_are_si=True).values()

    assert read(PITCH, [np.float32(0.5), "60 mm"]) == [0.5, 0.06]
    assert read("bundle.rows", np.arange(1, 3)) == read("bundle.rows", range(1, 3)) == [1, 2]
    assert read(WALL, np.array([[300, 310]])) == [(300, 310)]
    with pytest.raises(InputError, match=f"{PITCH}: must be a finite number"):
        read(PITCH, [np.nan])
