"""Scene files: TOML, or View2D's input."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from radzone.files.drawings.view2d import parse_view2d_scene
from radzone.files.text import in_file, read_text, read_toml
from radzone.files.toml.schema import read_keys
from radzone.files.units.quantities import plain_number, read_quantity, read_unit
from radzone.model.keys import Drawn, Values, make, missing, require_one_at_most
from radzone.model.kinds import LENGTH
from radzone.model.scene import SCENE_KEYS, SHAPE_KEYS, SURFACE_KEYS, Convection, Scene, Surface
from radzone_geometry.curves import moved
from radzone_geometry.errors import InputError, under_key
from radzone_geometry.shapes import Shape

# How each shape is made from its keys, in the order of their declaration.
_SHAPES: dict[str, Callable[..., Shape]] = {
    "line": Shape.line,
    "circle": Shape.circle,
    "arc": lambda center, radius, start, end: Shape.arc(
        center, radius, math.radians(start), math.radians(end)
    ),
    "flat_oval": Shape.flat_oval,
    "wkt": Shape.from_shapely,
}


def read_scene(path: str | Path) -> Scene:
    """A scene from a TOML file, or from a View2D file that ends in `.vs2`.

    >>> from radzone import example_path
    >>> read_scene(example_path("radiation-shield")).faces
    ('cold tube', 'shield:front', 'shield:back', 'jacket')
    """
    source = Path(path)
    with in_file(path):
        if source.suffix.lower() == ".vs2":
            return parse_view2d_scene(read_text(source))
        tables = read_toml(source)
        if tables.get("version", 1) != 1:
            raise InputError(f"must be 1, not {tables['version']!r}; upgrade radzone", "version")
        return _scene(read_keys(SCENE_KEYS, tables), source.parent)


def _scene(values: dict[str, Any], folder: Path) -> Scene:
    def metres_per_unit() -> float:
        if "length_unit" not in values:
            raise InputError('the scene has no length_unit; add one at the top, such as length_unit = "mm"')
        return read_unit(values["length_unit"], LENGTH, "length_unit").to_si(1)

    if "length_unit" in values:
        metres_per_unit()
    if "surface" not in values:
        raise missing("surface")
    surfaces, warnings = [], list[str]()
    for number, table in enumerate(values["surface"], 1):
        name = table.get("name")
        with under_key(f"surface {name!r}" if isinstance(name, str) else f"surface[{number}]"):
            surfaces.append(_surface(read_keys(SURFACE_KEYS, table), folder, metres_per_unit, warnings))
    for name, typed in values.items():
        if name in SCENE_KEYS and SCENE_KEYS[name].holds is Drawn.LENGTH:
            with under_key(name):
                values[name] = (
                    read_quantity(typed, LENGTH)
                    if isinstance(typed, str)
                    else plain_number(typed) * metres_per_unit()
                )
    return make(Scene, values, surfaces=surfaces, warnings=tuple(dict.fromkeys(warnings)))


def _surface(
    values: Values, folder: Path, metres_per_unit: Callable[[], float], warnings: list[str]
) -> Surface:
    tables = {name.partition(".")[0] for name in values}
    given = [name for name in (*_SHAPES, "dxf") if name in tables]
    require_one_at_most(given)
    keys = [key for key in SHAPE_KEYS if key.name.partition(".")[0] in given]
    for key in keys:
        if key.name not in values and key.name != "dxf.layer":
            raise missing(key.name)
    shape = None
    if "dxf" in given:
        from radzone.files.drawings.dxf import read_dxf

        try:
            shape, notes = read_dxf(folder / values["dxf.file"], values.get("dxf.layer"), metres_per_unit())
        except InputError as error:
            raise InputError(str(error), "dxf") from None
        warnings += notes
    elif given:
        # Made in the file's unit, so that messages show the numbers that the user typed.
        drawn = _SHAPES[given[0]](*(values[key.name] for key in keys))
        shape = Shape(moved(drawn.curves, 0, metres_per_unit()), drawn.facings)
    return make(
        Surface, values, shape=shape, convection=make(Convection, values) if "convection" in tables else None
    )
