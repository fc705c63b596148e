"""Closed forms, and the singular positions at which other tools are known to fail."""

import cmath
import math

import numpy as np
import pytest
import shapely

import radzone
from radzone import Scene, Shape, Surface

pytestmark = pytest.mark.interpreted


def factors(*shapes, facing=(), **options):
    facings = [*facing, *[None] * len(shapes)]
    surfaces = [Surface(f"s{index}", shape, facing=facings[index]) for index, shape in enumerate(shapes)]
    return radzone.view_factors(Scene(surfaces, **options))


def line(*points):
    return Shape.line([(complex(point).real, complex(point).imag) for point in points])


def room(width, height, scale=1.0, shift=0.0):
    corners = [scale * corner + shift for corner in (0, width, width + 1j * height, 1j * height)]
    return [line(corners[side - 1], corners[side]) for side in (1, 2, 3, 0)]


@pytest.mark.parametrize("pitch", [1, 1 + 1e-12, 1 + 1e-9, 1.001, 1.5, 100])
def test_two_equal_tubes(pitch):
    tangent = math.sqrt((pitch - 1) * (pitch + 1))
    exact = (tangent + math.atan2(1, tangent) - pitch) / math.pi
    assert factors(Shape.circle((0, 0), 0.5), Shape.circle((pitch, 0), 0.5)).matrix[0, 1] == pytest.approx(
        exact, abs=1e-12
    )


@pytest.mark.parametrize("pitch", [1, 1.2, 1.7, 5])
def test_a_plane_and_an_endless_row_that_rests_on_it(pitch):
    x = 1 / pitch
    exact = 1 - math.sqrt(1 - x * x) + x * math.atan(math.sqrt(1 / x**2 - 1))
    found = factors(line(0, pitch), Shape.circle((0.3, 0.5), 0.5), period=pitch)
    assert found.matrix[0, 1] == pytest.approx(exact, abs=1e-12)
    assert found.to_above[0] == pytest.approx(1 - exact, abs=1e-12)


def test_a_square_rod_in_a_half_circle():
    """Holman, example 8.5."""
    found = factors(Shape.arc((0, 0), 0.3, 0, math.pi), shapely.box(-0.1, -0.1, 0.1, 0.1), facing=["in"])
    assert [*found.matrix[0], found.to_surroundings[0]] == pytest.approx([0.313, 0.424, 0.262], abs=1e-3)


@pytest.mark.parametrize("length", [1, 1000, 1e6])
def test_a_long_slot(length):
    found = factors(*room(length, 1)).matrix
    diagonal = math.hypot(length, 1)
    assert found[0, 2] == pytest.approx((diagonal - 1) / length, abs=1e-14)
    assert found[1, 3] == pytest.approx(1 / (diagonal + length), abs=1e-14)


@pytest.mark.parametrize(
    ("scale", "shift", "tolerance"), [(1e-6, 0, 1e-14), (1e6, 0, 1e-14), (0.7, 1e6 + 1e6j, 1e-9)]
)
def test_size_and_place_do_not_matter(scale, shift, tolerance):
    center = scale * (1 + 1j) + shift
    found = factors(Shape.circle((center.real, center.imag), 0.3 * scale), *room(2, 2, scale, shift))
    assert found.matrix[0] == pytest.approx([0, 0.25, 0.25, 0.25, 0.25], abs=tolerance)


def test_turning_a_plate_changes_nothing_abruptly():
    for degrees in 0, 1e-9, 0.001, -0.001, 1:
        half = cmath.rect(0.5, math.radians(degrees))
        first, last = 0.5 + 1j + half, 0.5 + 1j - half
        crossed_strings = (abs(first) + abs(last - 1) - abs(last) - abs(first - 1)) / 2
        assert factors(line(0, 1), line(first, last)).matrix[0, 1] == pytest.approx(
            crossed_strings, abs=1e-14
        )


@pytest.mark.parametrize("turn", [0, 0.1, 1, 2.5])
@pytest.mark.parametrize("rise", [0, 1e-15, 1e-12, 1e-8])
def test_collinear_and_grazing_pairs_are_never_negative(turn, rise):
    plates = [(0, 1), (1, 2), (3, 4 + 1j * rise), (6 + 1j * rise, 5 + 1j * rise)]
    found = factors(
        *(line(*(cmath.rect(1, turn) * end for end in ends)) for ends in plates), facing=["both"] * 4
    )
    assert found.matrix.min() >= 0
    assert found.matrix.max() <= rise


@pytest.mark.parametrize("center", [(1, 0.5), (0.5, 0.5)])
def test_a_tube_that_touches_walls(center):
    found = factors(Shape.circle(center, 0.5), *room(2, 2))
    floor = (math.atan2(center[0], 0.5) + math.atan2(2 - center[0], 0.5)) / (2 * math.pi)
    assert found.matrix[0, 1] == pytest.approx(floor, abs=1e-14)
    assert 0 <= found.matrix.min() <= found.matrix.max() <= 1


def test_a_tube_that_touches_the_inside_of_another():
    found = factors(Shape.circle((0.6, 0), 0.4), Shape.circle((0, 0), 1), facing=["out", "in"])
    assert found.matrix[0].tolist() == [0, 1]
    assert found.matrix[1] == pytest.approx([0.4, 0.6], abs=1e-14)


@pytest.mark.parametrize("floor", [None, "both"])
def test_a_block_on_the_floor_faces_it_over_the_contact(floor):
    found = factors(shapely.box(1, 0, 2, 1), line(0, 3), facing=[None, floor])
    assert found.matrix[0, 1] == pytest.approx((1 + 2 * (1 - math.sqrt(0.5))) / 4, abs=1e-14)
    assert found.matrix.sum(axis=1) + found.to_surroundings == pytest.approx(1, abs=1e-14)


def test_a_block_among_blocks_sees_only_those_that_it_touches():
    blocks = [shapely.box(x, y, x + 1, y + 1) for x in range(3) for y in range(3)]
    assert factors(*blocks).matrix[4] == pytest.approx([0, 0.25, 0, 0.25, 0, 0.25, 0, 0.25, 0], abs=1e-14)


@pytest.mark.parametrize("start", [-1, 1])
def test_a_lining_on_part_of_a_circle(start):
    halves = [Shape.arc((0, 0), 1, angle, angle + math.pi) for angle in (start, start + math.pi)]
    found = factors(Shape.circle((0, 0), 1), *halves, facing=["out", "in", "in"])
    assert found.matrix[1] == pytest.approx([0, 1 - 2 / math.pi, 2 / math.pi], abs=1e-14)


def test_two_circles_back_to_back_do_not_see_each_other():
    with pytest.warns(radzone.RadzoneWarning, match="sees nothing but itself"):
        found = factors(Shape.circle((0, 0), 1), Shape.circle((0, 0), 1), facing=["out", "in"])
    assert found.matrix.tolist() == [[0, 0], [0, 1]]


@pytest.mark.parametrize(
    "shape", [Shape.circle((0, 0), 1), Shape.flat_oval((0, 0), 1, 3), shapely.box(0, 0, 2, 1)]
)
def test_a_lone_surface_sees_only_itself(shape):
    found = factors(shape, facing=["in"])
    assert (found.matrix.tolist(), found.to_surroundings.tolist()) == ([[1]], [0])


def test_a_convex_body_in_a_hole():
    plate = shapely.box(-3, -3, 3, 3).difference(shapely.box(-2, -2, 2, 2))
    found = factors(Shape.flat_oval((0.2, 0), 2, 1), plate)
    assert found.lengths == pytest.approx([2 + math.pi, 40])
    assert found.matrix == pytest.approx(
        np.array([[0, 1], [(2 + math.pi) / 40, (14 - math.pi) / 40]]), abs=1e-14
    )


def test_an_obstruction_blocks_from_both_sides():
    found = factors(line(0, 1), line(1 + 2j, 2j), obstructions=[line(1j, 1 + 1j)])
    assert found.matrix[0, 1] == 0
    assert found.to_obstructions == pytest.approx([math.sqrt(2) - 1] * 2, abs=1e-14)
