"""A known shape, with its strokes split, reversed, shuffled, doubled, nudged and nested, gives one result."""

import cmath
import math
from itertools import pairwise

import ezdxf
import numpy as np
import pytest

import radzone
from radzone.files.drawings.dxf import Reading, read_dxf

pytestmark = pytest.mark.filterwarnings("ignore::radzone.RadzoneWarning")


def polygon(*corners):
    return [("line", first, last) for first, last in zip(corners, (*corners[1:], corners[0]), strict=True)]


# The strokes, their length, and that of the string round them, which is what a black body radiates from.
SHAPES = [
    (polygon(0, 100, 100 + 50j, 50j), 300, 300),
    (polygon(0, 80, 80 + 30j, 40 + 30j, 40 + 60j, 60j), 280, 260),
    (
        [
            ("line", -15j, 60 - 15j),
            ("arc", 60, 15, -90, 90),
            ("line", 60 + 15j, 15j),
            ("arc", 0, 15, 90, 270),
        ],
        120 + 30 * math.pi,
        120 + 30 * math.pi,
    ),
    ([("arc", 0, 40, 10, 370), *polygon(0, 20, 20j)], 80 * math.pi + 40 + 800**0.5, 80 * math.pi),
    (
        [
            ("arc", 0, 40, 60, 300),
            ("line", cmath.rect(40, -math.pi / 3), 0),
            ("line", 0, cmath.rect(40, math.pi / 3)),
        ],
        160 * math.pi / 3 + 80,
        160 * math.pi / 3 + 40 * 3**0.5,
    ),
]


def split(stroke, random):
    *fixed, first, last = stroke
    cuts = [0, *sorted(random.uniform(0.05, 0.95, random.integers(3))), 1]
    places = [first + cut * (last - first) for cut in cuts]
    return [(*fixed, *ends) for ends in pairwise(places)]


def draw(layout, stroke, random, nudge):
    def nudged(point):
        point = complex(point) + nudge * complex(*random.uniform(-1, 1, 2))
        return point.real, point.imag

    if stroke[0] == "line":
        ends = [nudged(point) for point in random.permutation(stroke[1:])]
        return layout.add_line(*ends) if random.integers(2) else layout.add_lwpolyline(ends)
    _, center, radius, start, end = stroke
    return layout.add_arc(nudged(center), radius + nudge * random.uniform(-1, 1), start, end)


def outcome(seed, folder):
    """The error of the length and of the radiation, as shares; or None if the drawing is refused."""
    random, (strokes, length, string) = np.random.default_rng(seed), SHAPES[seed % len(SHAPES)]
    doubled = [*strokes, *(stroke for stroke in strokes if random.uniform() < 0.3)]
    pieces = [piece for stroke in doubled for piece in split(stroke, random)]
    nudge = random.choice([0, 10 ** random.uniform(-9, -2.7)], p=[0.2, 0.8])
    drawing = ezdxf.new("R2000")
    outer, inner = drawing.blocks.new("outer"), drawing.blocks.new("inner", base_point=(3, 4))
    outer.add_blockref("inner", (3, 4))
    turn = {"rotation": random.uniform(0, 360), "xscale": random.choice([-1, 1])}
    drawing.modelspace().add_blockref("outer", random.uniform(-500, 500, 2).tolist(), dxfattribs=turn)
    for place in random.permutation(len(pieces)):
        draw(inner if random.integers(2) else outer, pieces[place], random, nudge)
    drawing.saveas(folder / "rough.dxf")
    try:
        join_within = random.choice([None, 1e-5])
        shape, _ = read_dxf(folder / "rough.dxf", Reading(0.001, join_within=join_within))
        scene = radzone.Scene([radzone.Surface("part", shape)], join_within=join_within)
        escaping = radzone.view_factors(scene).to_surroundings[0]
    except (radzone.InputError, radzone.CalculationError):
        return None
    return max(abs(1000 * shape.length / length - 1), abs(1000 * shape.length * escaping / string - 1))


def test_rough_strokes_never_give_another_number(tmp_path):
    errors = [outcome(seed, tmp_path) for seed in range(100)]
    assert errors.count(None) <= 5
    assert max(filter(None, errors)) < 1e-4
