import math
import os
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import radzone
from radzone.files.drawings.view2d import parse_view2d_scene

SAMPLES = os.environ.get("RADZONE_VIEW2D_SAMPLES")
SQUARE = "V 1 0 0\nV 2 1 0\nV 3 1 1\nV 4 0 1\n"
WALLS = "S 1 1 2 0 0 0 0.5 floor\nS 2 2 3 0 0 0 0.5 right\nS 3 3 4 0 0 0 0.5 roof\nS 4 4 1 0 0 0 0.5 left\n"
EVERYTHING = f"""t A duct / with all that the format has
c 1 0 1.e-4 6 0 1   ! closed, with grey factors
G 2
{SQUARE}v 5 .25 0
V 6 .75 0
V 7 .5 0
V 8 .5 .3
V 9 .5 .7
{WALLS}S 5 5 6 0 1 0 0.9 panel
S 6 5 7 0 5 2 0.5 patch
S 7 8 9 9 0 0 0.3 baffle
S 8 9 8 9 0 0 0.3 baffle
O 9 8 9
End of data
this is not read
"""


@pytest.fixture
def run(cli, tmp_path):
    def with_text(text, *arguments):
        (tmp_path / "scene.VS2").write_text(text)
        return cli("enclosure", tmp_path / "scene.VS2", *arguments)

    return with_text


@pytest.mark.skipif(
    not SAMPLES, reason="set RADZONE_VIEW2D_SAMPLES to a folder of View2D's .vs2 and .out samples"
)
@pytest.mark.parametrize("name", ["facet", "test2", "test4", "test9", "test11"])
def test_view2ds_own_samples(cli, name):
    found = cli("enclosure", Path(SAMPLES, f"{name}.vs2"), "--format", "view2d").out.splitlines()
    expected = Path(SAMPLES, f"{name}.out").read_text().splitlines()
    assert (found[:2], found[-1]) == (expected[:2], expected[-1])
    assert np.loadtxt(found[2:-1]) == pytest.approx(np.loadtxt(expected[2:-1]), abs=1e-4)


def test_the_output_of_a_square(run):
    lines = run(f"C 1 0 1e-4 6 0\n{SQUARE}{WALLS}", "--format", "view2d").out.splitlines()
    assert lines[:3] == ["View2D 3.5 0 1 0 4            ", "1 1 1 1", "0.000000 0.292893 0.414214 0.292893"]
    assert lines[6:] == ["0.500 0.500 0.500 0.500"]


def test_bases_nest_and_surfaces_combine(run):
    found = run(EVERYTHING, "--format", "json").json()
    assert found["names"] == ["floor", "right", "roof", "left", "panel", "baffle (7)", "baffle (8)"]
    assert found["lengths"] == pytest.approx([0.5, 1.25, 1, 1, 0.25, 0.4, 0.4])
    assert found["to_obstructions"] == [0] * 7
    assert np.sum(found["grey_factors"], axis=1) == pytest.approx([0.5, 0.5, 0.5, 0.5, 0.9, 0.3, 0.3])
    assert run(EVERYTHING).out.startswith("A duct / with all that the format has\n")


def test_grey_factors_of_two_plates(run):
    plates = f"C 0 0 1e-4 6 0 1\n{SQUARE}S 1 1 2 0 0 0 0.6 a\nS 2 3 4 0 0 0 0.3\n"
    lines = run(plates, "--format", "view2d").out.splitlines()
    direct = math.sqrt(2) - 1
    series = 1 / (1 - 0.4 * 0.7 * direct**2)
    assert lines[0].split()[4] == "1"
    assert np.loadtxt(lines[2:3]) == pytest.approx(
        [0.36 * 0.7 * direct**2 * series, 0.18 * direct * series], abs=1e-6
    )


def test_an_obstruction_has_no_row(run):
    found = run(
        f"{SQUARE}V 5 -1 .5\nV 6 .5 .5\nS 1 1 2 0 0 0 .9 a\nS 2 3 4 0 0 0 .9 b\nO 3 5 6", "--format", "json"
    ).json()
    assert found["view_factors"][0] == pytest.approx([0, (math.sqrt(2) - 1) / 2])


def test_nothing_is_adjusted_in_silence(run):
    done = run(f"{SQUARE}V 5 .2 .0001\nV 6 .7 0\n{WALLS}S 5 5 6 0 1 2 0.9 window\n")
    assert "'window', at (0.2, 0.0001), is moved by 0.0001 m" in done.err
    assert "'window' is combined into 'right', and takes its emissivity" in done.err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "has no surfaces"),
        ("G 3", "line 1: only two-dimensional"),
        ("Q 1", "line 1: starts with 'Q'"),
        ("V 1 0", "line 1: expected `V n x y`"),
        ("V 1 0 x", "line 1: expected `V n x y`"),
        ("V 1 0 inf", "must be finite"),
        (SQUARE + "V 4 0 2", "line 5: the vertex number 4"),
        (SQUARE + "S 1 1 9 0 0 0 .9 a", "'a' uses vertex 9"),
        (SQUARE + "S 1 2 2 0 0 0 .9 a", "'a' has zero length, at (1, 0)"),
        (SQUARE + "S 1 1 2 0 0 0 1.9 a", "emissivity of surface 'a'"),
        (SQUARE + "S 1 1 2 0 0 1 .9 a", "the cmb of surface 'a'"),
        (SQUARE + WALLS + "S 5 1 3 0 1 0 .9 a", "must lie on its base"),
        (SQUARE + WALLS + "S 5 2 1 0 1 0 .9 a", "run the same way"),
        (SQUARE + WALLS + "S 5 1 2 0 1 0 .9 a", "'floor' has zero length once"),
        (SQUARE + WALLS + "S 5 1 2 0 1 0 .9 a\nS 6 1 2 0 1 0 .9 b", "'b' overlaps another"),
        ("C 1\n" + SQUARE + "S 1 1 2 0 0 0 .9 a", "the scene is open"),
        ("".join(f"O {number} 1 2\n" for number in range(1, 20_002)), "more than 20,000 surfaces"),
    ],
    ids=lambda value: value[-20:],
)
def test_bad_files(run, text, message):
    done = run(text)
    assert done.code == 2
    assert message in done.err


TOKENS = [
    "",
    "\n",
    "0",
    "1",
    "2",
    "5",
    "9",
    "-1",
    ".5",
    "1e-9",
    "1e-200",
    "1e29",
    "1e999",
    "nan",
    "S",
    "O",
    "V",
    "!",
    "é",
    "9" * 5000,
]


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(0, 200), st.sampled_from(TOKENS)), min_size=1, max_size=3))
def test_a_damaged_file_gives_a_result_or_a_clear_error(damage):
    tokens = EVERYTHING.replace("\n", " \n ").split(" ")
    for place, token in damage:
        tokens[place % len(tokens)] = token
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", radzone.RadzoneWarning)
        try:
            found = radzone.view_factors(parse_view2d_scene(" ".join(tokens)))
        except radzone.InputError:
            return
    blocked = 0 if found.to_obstructions is None else found.to_obstructions
    assert found.matrix.sum(axis=1) + found.to_surroundings + blocked == pytest.approx(1, abs=1e-6)
