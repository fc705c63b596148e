"""Drawings as people have them: hidden, nested, rough and curved."""

import math
import tracemalloc
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from ezdxf.math import Matrix44
from scipy.special import ellipe

import radzone
from radzone import InputError, Scene, Shape, Surface
from radzone.files.drawings.dxf import Reading, read_dxf
from radzone_geometry import curves as measure

DRAWINGS = Path(__file__).parents[1] / "inputs" / "drawings"
BLACK = 992.316  # W/m², from 400 K to 300 K
MM = Reading(0.001)


@pytest.fixture
def drawing():
    return ezdxf.new(units=4, setup=["linetypes"])


@pytest.fixture
def read(drawing, tmp_path):
    def saved(fmt="asc", **asked):
        drawing.saveas(tmp_path / "part.dxf", fmt=fmt)
        return read_dxf(tmp_path / "part.dxf", MM._replace(**asked))

    return saved


def centres(shape):
    return sorted(
        (round(1000 * point.real, 9), round(1000 * point.imag, 9)) for point in measure.centers(shape.curves)
    )


def perimeter(a, b):
    return 4 * a * ellipe(1 - (b / a) ** 2)


@pytest.mark.parametrize(
    ("name", "watts", "words"),
    [
        ("gap_inside_out", 297.695, "are joined"),
        ("two_gaps", 297.695, "are joined"),
        ("doubled_edge", 297.695, "are counted once"),
        ("invisible", 155.873, "marked invisible are left out: 1"),
        ("frozen_layer", 155.873, "hidden layer 'OLD' are left out: 1"),
        ("microns", 155_873, "declares a unit of 1e-06 m"),
        ("no_header", 155.873, None),
        ("librecad_nested", 155.873, None),
        ("zero_line", 297.695, "zero length"),
        ("flat_3d_polyline", 297.695, None),
    ],
)
def test_black_bodies_lose_their_perimeters_worth(cli, name, watts, words):
    found = cli("enclosure", DRAWINGS / f"{name}.toml", "--format", "json").json()
    assert found["surfaces"]["part"]["heat_flow"] == pytest.approx(watts, rel=1e-5)
    assert [words in warning for warning in found["warnings"]] == [True] * bool(words)


def test_an_external_reference_is_refused_by_name(cli):
    run = cli("enclosure", DRAWINGS / "xref.toml")
    assert (run.code, "external reference to 'xref_tube.dxf'" in run.err) == (2, True)


@pytest.mark.parametrize(
    ("name", "layer", "places"),
    [
        ("minsert_in_scaled_block", None, [0, 100, 200]),
        ("logo_in_title_block", "tubes", [0]),
        ("logo_in_title_block", None, [0]),
        ("no_eof", None, [0]),
    ],
)
def test_circles_stand_where_they_are_seen(name, layer, places):
    shape, warnings = read_dxf(DRAWINGS / f"{name}.dxf", MM._replace(layer=layer))
    assert (centres(shape), warnings) == ([(x, 0) for x in places], [])


@pytest.mark.parametrize(("ending", "encoding"), [("  \r\n", "utf-8-sig"), ("\r", "utf-16")])
def test_a_file_as_an_editor_saves_it(tmp_path, ending, encoding):
    text = (DRAWINGS / "frozen_layer.dxf").read_text().replace("\n", ending)
    (path := tmp_path / "saved.dxf").write_bytes(text.encode(encoding))
    assert read_dxf(path, MM)[0].length == pytest.approx(0.05 * math.pi)


def test_a_file_that_is_cut_short_is_refused(tmp_path):
    text = (DRAWINGS / "doubled_edge.dxf").read_text()
    (path := tmp_path / "cut.dxf").write_text(text[: text.rindex("LINE") - 2])
    with pytest.raises(InputError, match="cut short"):
        read_dxf(path, MM)


@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_blocks_are_turned_mirrored_and_arrayed(drawing, read, fmt):
    drawing.blocks.new("tube", base_point=(1, 0)).add_circle((3, 0), 0.5)
    row = drawing.blocks.new("row")
    row.add_blockref("tube", (0, 10), dxfattribs={"rotation": 90}).grid(size=(1, 2), spacing=(0, 5))
    drawing.modelspace().add_blockref("row", (100, 0), dxfattribs={"xscale": -2, "yscale": -2})
    drawing.modelspace().add_blockref("tube", (7, 1), dxfattribs={"extrusion": (0, 0, -1)})
    shape, warnings = read(fmt)
    assert (centres(shape), warnings) == ([(-9, 1), (100, -34), (100, -24)], [])
    assert shape.length == pytest.approx(0.005 * math.pi)


@pytest.mark.parametrize(("how", "seen"), [("off", [(5, 0), (9, 0)]), ("freeze", [(9, 0)])])
def test_a_frozen_layer_hides_its_blocks_whole_and_one_that_is_off_does_not(drawing, read, how, seen):
    getattr(drawing.layers.add("old"), how)()
    block = drawing.blocks.new("pair")
    block.add_circle((0, 0), 1)
    block.add_circle((5, 0), 1, dxfattribs={"layer": "tubes"})
    drawing.modelspace().add_blockref("pair", (0, 0), dxfattribs={"layer": "old"})
    drawing.modelspace().add_circle((9, 0), 1)
    shape, warnings = read()
    assert centres(shape) == seen
    assert "hidden layer 'old'" in warnings[0]
    shape, warnings = read(layer="OLD")
    assert centres(shape) == [(0, 0)]
    assert "since it was asked for" in warnings[0]


@pytest.mark.parametrize(("code", "metres"), [(3, 1609.344), (9, 2.54e-5), (14, 0.1), (21, 1200 / 3937)])
def test_every_unit_is_known(drawing, read, code, metres):
    drawing.header["$INSUNITS"] = code
    drawing.modelspace().add_circle((0, 0), 1)
    assert f"declares a unit of {metres:g} m" in read()[1][0]
    assert read(metres_per_unit=metres)[1] == []


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda space: space.add_line((5, 0, 0), (6, 0, 1)), "slope out of the x-y plane"),
        (lambda space: space.add_circle((0, 0), 3, dxfattribs={"linetype": "CENTER"}), "dashed strokes"),
        (lambda space: space.add_hatch().paths.add_polyline_path([(5, 0), (6, 0), (6, 1)]), "hatches whose"),
        (lambda space: space.add_spline([(5, 0), (6, 1), (7, 0), (8, 1)]), "only fit points"),
    ],
)
def test_what_is_assumed_is_told(drawing, read, draw, words):
    drawing.modelspace().add_circle((0, 0), 1)
    drawing.modelspace().add_hatch().paths.add_edge_path().add_arc((0, 0), 1)
    assert read()[1] == []
    draw(drawing.modelspace())
    assert words in read()[1][0]


def test_a_wide_polyline_can_be_taken_as_its_centre_line(drawing, read):
    drawing.modelspace().add_lwpolyline([(0, 0, 1, 1, 1), (4, 0, 1, 1, 1)], close=True)
    assert read(centre_lines=True)[0].length == pytest.approx(0.004 * math.pi)


def stretched_block(space, draw):
    draw(space.doc.blocks.new("round"))
    space.add_blockref("round", (0, 0), dxfattribs={"xscale": 30, "yscale": 10})


def rational_spline(space):
    corners = [(30, 0), (30, 10), (0, 10), (-30, 10), (-30, 0), (-30, -10), (0, -10), (30, -10), (30, 0)]
    space.add_rational_spline(corners, [1, 0.5**0.5] * 4 + [1], 2, [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4])


@pytest.mark.parametrize(
    "draw",
    [
        lambda space: space.add_ellipse((0, 0), (30, 0), 1 / 3, 0, 6.2832),
        lambda space: [space.add_ellipse((0, 0), (30, 0), 1 / 3, *ends) for ends in ((1, 4), (4, 1))],
        lambda space: space.add_ellipse((0, 0), (30, 0), 1 / 3).transform(Matrix44.scale(-1, 1, 1)),
        lambda space: stretched_block(space, lambda block: block.add_circle((0, 0), 1)),
        lambda space: stretched_block(
            space, lambda block: block.add_lwpolyline([(1, 0, 1), (-1, 0, 1)], format="xyb", close=True)
        ),
        rational_spline,
    ],
)
def test_an_ellipse_however_it_is_drawn_is_tangent_arcs_within_the_stated_distance(drawing, read, draw):
    draw(drawing.modelspace())
    shape, warnings = read()
    curves, angles = shape.curves, np.linspace(0, 2 * math.pi, 2001)
    true = 0.03 * np.cos(angles) + 0.01j * np.sin(angles)
    assert measure.distances(curves[:, None], true).min(axis=0).max() < shape.deviation < 1e-5 * 0.064
    kinks = np.exp(1j * (measure.headings(np.roll(curves, -1), 0.0) - measure.headings(curves, 1.0)))
    assert np.abs(np.angle(kinks)).max() < 1e-6
    assert (shape.length, warnings) == (pytest.approx(perimeter(0.03, 0.01), rel=2e-5), [])
    assert radzone.view_factors(Scene([Surface("tube", shape)])).to_surroundings == pytest.approx([1])


def test_one_period_of_a_periodic_spline_closes(drawing, read):
    spline = drawing.modelspace().add_open_spline([(6, 6), (-6, 6), (-6, -6), (6, -6)])
    spline.closed, spline.knots = True, [0, 1, 2, 3, 4]
    shape, _ = read()
    # A uniform cubic passes through (P₀ + 4 P₁ + P₂) / 6.
    assert measure.distances(shape.curves, 0.004 + 0.004j).min() < 1e-12
    assert shape.facings == ("out", "in")


@pytest.mark.parametrize("tolerance", [None, 1e-2])
def test_an_oval_tubes_error_includes_that_of_its_arcs(cli, tmp_path, tolerance):
    (path := tmp_path / "oval.toml").write_text(
        f'length_unit = "mm"\n{f"curve_tolerance = {tolerance}" * bool(tolerance)}\n'
        'surroundings.temperature = "300 K"\n'
        '[[surface]]\nname = "tube"\nemissivity = 1\ntemperature = "400 K"\n'
        "ellipse = { center = [5, 5], width = 60, height = 20, angle = 30 }"
    )
    found = cli("enclosure", path, "--format", "json").json()
    tube, exact = found["surfaces"]["tube"], 5.670374419e-8 * (400**4 - 300**4) * perimeter(0.03, 0.01)
    assert abs(tube["heat_flow"] - exact) < tube["heat_flow_error"] < 5 * (tolerance or 1e-5) * exact
    assert found["curve_deviation"] == pytest.approx((tolerance or 1e-5) * 0.066, rel=0.05)
    assert "taken as tangent arcs" in cli("enclosure", path).out


@pytest.mark.parametrize(
    ("gap", "facing", "outward"), [(0.1, None, True), (2, "out", True), (2, None, False)]
)
def test_an_outline_that_nearly_closes_is_never_open_in_silence(drawing, read, gap, facing, outward):
    drawing.modelspace().add_lwpolyline([(0, 0), (100, 0), (100, 50), (0, 50), (0, gap)])
    shape, warnings = read(facing=facing)
    assert f"is left open by {gap / 1000:g} m" in warnings[0]
    escaping = radzone.view_factors(Scene([Surface("bar", shape)])).to_surroundings[0]
    assert escaping == pytest.approx(1 if outward else gap / (300 - gap))


def test_the_commands_join_within_reaches_a_drawing(cli, drawing, tmp_path):
    drawing.modelspace().add_lwpolyline([(0, 0), (100, 0), (100, 50), (0, 50), (0, 2)])
    drawing.saveas(tmp_path / "gap_inside_out.dxf")
    (path := tmp_path / "bar.toml").write_text((DRAWINGS / "gap_inside_out.toml").read_text())
    found = cli("enclosure", path, "--join-within", "3 mm", "--format", "json").json()
    assert found["surfaces"]["part"]["heat_flow"] == pytest.approx(0.3 * BLACK, rel=1e-5)


def test_a_surface_that_sees_only_itself_is_warned_of():
    inside_out = Surface("bar", Shape.circle((0, 0), 1), facing="in", emissivity=1, temperature=400)
    with pytest.warns(radzone.RadzoneWarning, match="'bar' sees nothing but itself"):
        radzone.enclosure(Scene([inside_out], surroundings=300))


def test_thin_bodies_and_bodies_in_contact_are_not_taken_for_doubles(drawing, read):
    space = drawing.modelspace()
    for x in 0, 10:
        space.add_lwpolyline([(x, 0), (x + 10, 0), (x + 10, 10), (x, 10)], close=True)
    foil = [(0, 20), (1000, 20), (1000, 20.02), (0, 20.02)]
    for ends in zip(foil, foil[1:] + foil[:1], strict=True):
        space.add_line(*ends)
    shape, warnings = read()
    assert (shape.length, warnings) == (pytest.approx(0.08 + 2.00004), [])


@pytest.mark.parametrize("arrayed", [False, True])
def test_blocks_past_the_limit_are_refused_before_they_are_placed(drawing, read, arrayed):
    drawing.blocks.new("0").add_circle((0, 0), 1)
    for depth in range(1, 10):
        block = drawing.blocks.new(str(depth))
        for copy in range(1 if arrayed else 10):
            block.add_blockref(str(depth - 1), (copy, 0)).grid(
                (30_000, 30_000) if arrayed else (1, 1), (3, 3)
            )
    drawing.modelspace().add_blockref("9", (0, 0))
    tracemalloc.start()
    with pytest.raises(InputError, match="more than 20,000 segments and arcs"):
        read()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6 + 50e6  # the second is the most that a file's buffer takes
