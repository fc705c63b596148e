import math
import sys

import ezdxf
import numpy as np
import pytest
from ezdxf.math import Matrix44
from ezdxf.xclip import XClip

ON_LAYER = {"layer": "Body"}
NEIGHBOUR = '[[surface]]\nname = "tube"\ncircle = { center = [7, 3], radius = 1 }'
OVAL = "flat_oval = { center = [1, 0], width = 4, height = 2 }"
OVAL_POINTS = [(0, -1, 0), (2, -1, 1), (2, 1, 0), (2, 1, 0), (0, 1, 1)]


@pytest.fixture
def drawing():
    return ezdxf.new(units=4)


@pytest.fixture
def run(cli, tmp_path, drawing):
    def with_shape(shape='dxf = { file = "part.dxf", layer = "body" }', extra=""):
        drawing.saveas(tmp_path / "part.dxf")
        (tmp_path / "scene.toml").write_text(
            f'length_unit = "mm"\n{NEIGHBOUR}\n[[surface]]\nname = "body"\n{shape}\n{extra}'
        )
        return cli("enclosure", tmp_path / "scene.toml", "--format", "json")

    return with_shape


def assert_same(found, expected):
    for field in "lengths", "view_factors":
        assert np.array(found.json()[field]) == pytest.approx(np.array(expected.json()[field]), abs=1e-13)


def light_polyline(space):
    return [space.add_lwpolyline(OVAL_POINTS, format="xyb", close=True, dxfattribs=ON_LAYER)]


def old_polyline(space):
    return [space.add_polyline2d(OVAL_POINTS, format="xyb", close=True, dxfattribs=ON_LAYER)]


def loose_strokes(space):
    lines = [space.add_line((0, y), (2, y), dxfattribs=ON_LAYER) for y in (1, -1)]
    return [
        *lines,
        space.add_arc((2, 0), 1, -90, 90, dxfattribs=ON_LAYER),
        space.add_arc((0, 0), 1, 90, 270, dxfattribs=ON_LAYER),
    ]


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("draw", [light_polyline, old_polyline, loose_strokes])
def test_a_flat_oval_stays_exact_however_it_is_drawn(run, drawing, draw, mirrored):
    for entity in draw(drawing.modelspace()):
        if mirrored:
            entity.transform(Matrix44.scale(-1, 1, 1) @ Matrix44.translate(2, 0, 0))
    drawing.modelspace().add_text("a note", dxfattribs=ON_LAYER)
    drawing.modelspace().add_ellipse((0, 0), dxfattribs={"layer": "other"})
    assert_same(run(), run(OVAL))


def test_an_open_chain_runs_as_its_first_stroke(run, drawing):
    for ends in [(1, 0), (2, 0)], [(1, 0), (0, 1)], [(4, 0), (2, 0)]:
        drawing.modelspace().add_line(*ends, dxfattribs=ON_LAYER)
    assert_same(run(), run("line = [[0, 1], [1, 0], [4, 0]]"))


def test_a_casing_that_faces_in_has_its_tubes_face_out(run, drawing):
    drawing.blocks.new("tube").add_circle((0, 0), 1)
    drawing.modelspace().add_blockref("tube", (-3, 0), dxfattribs=ON_LAYER).grid(size=(1, 2), spacing=(0, 3))
    drawing.modelspace().add_circle((0, 0), 10, dxfattribs=ON_LAYER)
    found = run('dxf = { file = "part.dxf" }', 'facing = "in"').json()
    assert found["lengths"][1] == pytest.approx(0.024 * math.pi)
    assert found["view_factors"][0] == [0, 1]


def test_a_unit_that_differs_from_the_scenes_is_pointed_out(run, drawing):
    drawing.units = 1
    light_polyline(drawing.modelspace())
    assert "declares a unit of 0.0254 m" in run().err


def clip_a_block(space):
    space.doc.blocks.new("tube").add_circle((0, 0), 1)
    XClip(space.add_blockref("tube", (0, 0), dxfattribs=ON_LAYER)).set_block_clipping_path([(0, 0), (2, 2)])


def nest_a_block_in_itself(space):
    space.doc.blocks.new("loop").add_blockref("loop", (1, 0))
    space.add_blockref("loop", (0, 0), dxfattribs=ON_LAYER)


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (
            lambda space: space.add_solid([(0, 0), (1, 1), (2, 0)], dxfattribs=ON_LAYER),
            "the SOLID on layer 'Body', near (0.001, 0.0005) m, is no outline",
        ),
        (
            lambda space: space.add_circle((0, 0), 1, dxfattribs={"layer": "Shell"}),
            "the layers in use are 'Shell'",
        ),
        (
            lambda space: space.add_circle((0, 0), 1, dxfattribs=ON_LAYER | {"extrusion": (0, 1, 1)}),
            "x-y plane",
        ),
        (
            lambda space: space.add_line((1, 2), (1, 2), dxfattribs=ON_LAYER),
            "zero length, as at (0.001, 0.002) m",
        ),
        (
            lambda space: space.add_lwpolyline([(1, 2), (1, 2)], dxfattribs=ON_LAYER),
            "only strokes of zero length",
        ),
        (nest_a_block_in_itself, "holds itself"),
        (clip_a_block, "the block 'tube' on layer 'Body' is clipped"),
        (lambda space: space.add_blockref("lost", (0, 0), dxfattribs=ON_LAYER), "is not defined"),
        (lambda space: space.add_wipeout([(0, 0), (1, 1)]).dxf.update(ON_LAYER), "the WIPEOUT"),
        (lambda space: space.add_polyface(dxfattribs=ON_LAYER), "is a mesh"),
        (
            lambda space: space.add_lwpolyline([(0, 0), (2, 0)], dxfattribs=ON_LAYER | {"const_width": 0.5}),
            "is a band 0.0005 m wide",
        ),
    ],
)
def test_what_cannot_be_used_is_named(run, drawing, draw, message):
    draw(drawing.modelspace())
    done = run()
    assert done.code == 2
    assert message in done.err


@pytest.mark.parametrize("draw", [clip_a_block, nest_a_block_in_itself])
def test_nothing_on_another_layer_stops_the_read(run, drawing, draw):
    space = drawing.modelspace()
    draw(space)
    space.add_blockref("lost", (0, 0))
    space.add_3dface([(0, 0, 0), (1, 0, 1), (0, 1, 0)])
    space.add_circle((0, 0), 1, dxfattribs={"layer": "tubes"})
    assert_same(
        run('dxf = { file = "part.dxf", layer = "tubes" }'), run("circle = { center = [0, 0], radius = 1 }")
    )


def test_a_file_that_is_no_drawing(run):
    assert "cannot be read as a DXF drawing" in run('dxf = { file = "scene.toml" }').err
    assert "there is no such file" in run('dxf = { file = "other.dxf" }').err


def test_the_missing_extra_is_named(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "ezdxf", None)
    (tmp_path / "scene.toml").write_text(
        'length_unit = "m"\n[[surface]]\nname = "a"\ndxf = { file = "a.dxf" }'
    )
    assert 'pip install ".[dxf]"' in cli("enclosure", tmp_path / "scene.toml").err
