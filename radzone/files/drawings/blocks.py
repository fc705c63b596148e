"""Which of a DXF drawing's entities can be seen on a layer, and where their blocks put them.

Each block is looked through once, and its strokes are counted, before any copy of it is placed.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

from radzone_geometry.errors import InputError

DEEPEST_BLOCK = 20
# Words, measures and pictures, which are no part of a cross-section. A hatch's outline is drawn apart.
_ANNOTATIONS = {
    *("TEXT", "MTEXT", "RTEXT", "ARCALIGNEDTEXT", "ATTDEF", "ATTRIB", "ACAD_TABLE", "TOLERANCE"),
    *("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "LEADER", "MLEADER", "MULTILEADER"),
    *("POINT", "XLINE", "RAY", "VIEWPORT", "LIGHT", "OLEFRAME", "OLE2FRAME", "IMAGE"),
    *("PDFUNDERLAY", "DWFUNDERLAY", "DGNUNDERLAY"),
}


class Drawn(NamedTuple):
    entity: Any
    layer: str
    is_dashed: bool


@dataclass
class Contents:
    """What is wanted of a block or of the whole drawing. The counts include those of the blocks within it."""

    drawn: list[Drawn] = field(default_factory=list)
    inserts: list[tuple[Any, "Contents"]] = field(default_factory=list)
    strokes: int = 0
    hidden: Counter[str] = field(default_factory=Counter)

    def placed(self, matrix: Any) -> Iterator[tuple[Drawn, Any]]:
        """Each entity, with the matrix from its own coordinates to the drawing's."""
        from ezdxf.math import Matrix44, Vec3

        yield from ((each, matrix) for each in self.drawn)
        for insert, contents in self.inserts:
            data, own = insert.dxf, insert.matrix44()
            for row, column in product(*map(range, _array_size(insert))):
                # An array turns with its block, but is not scaled with it.
                step = Vec3(column * data.column_spacing, row * data.row_spacing).rotate_deg(data.rotation)
                yield from contents.placed(own @ Matrix44.translate(*insert.ocs().to_wcs(step)) @ matrix)


class Viewer:
    """Looks at one layer, or at all if it is None. A layer that is asked for is seen even if it is hidden."""

    def __init__(self, drawing: Any, layer: str | None) -> None:
        self._drawing, self._wanted = drawing, layer and layer.casefold()
        self._layers = {each.dxf.name.casefold(): each for each in drawing.layers}
        self._blocks: dict[tuple[str, str, str], Contents] = {}
        self.layers_in_use: set[str] = set()

    def is_hidden(self, layer: str) -> bool:
        entry = self._layers.get(layer.casefold())
        return entry is not None and (entry.is_frozen() or entry.is_off())

    def look(
        self,
        entities: Iterable[Any],
        outer_layer: str = "0",
        outer_line: str = "",
        within: tuple[str, ...] = (),
    ) -> Contents:
        """What a block draws on layer 0 takes the block's layer."""
        found = Contents()
        for entity in entities:
            kind, layer = entity.dxftype(), _attribute(entity, "layer", "0")
            layer = outer_layer if layer == "0" else layer
            self.layers_in_use.add(layer)
            if kind == "INSERT":
                self._look_into(entity, layer, self._line_type(entity, layer, outer_line), within, found)
            elif self._is_wanted(layer) and kind not in _ANNOTATIONS:
                if cause := self._hidden_by(entity, layer):
                    found.hidden[cause] += 1
                else:
                    found.drawn.append(
                        Drawn(entity, layer, self._is_dashed(self._line_type(entity, layer, outer_line)))
                    )
                    found.strokes += max(len(entity) - 1, 1) if kind.endswith("POLYLINE") else 1
        return found

    def _look_into(
        self, insert: Any, layer: str, line: str, within: tuple[str, ...], found: Contents
    ) -> None:
        name, block, copies = insert.dxf.name, insert.block(), _array_size(insert)
        # Turning a layer off hides only what is on it, but freezing it hides its blocks whole.
        entry = self._layers.get(layer.casefold())
        cause = self._hidden_by(insert, layer if entry is not None and entry.is_frozen() else None)
        if fault := _cannot_open(name, block, within):
            if self._is_wanted(layer) or str(self._wanted).startswith(f"{name.casefold()}|"):
                if not cause:
                    raise InputError(f"the block {name!r} on layer {layer!r} {fault}")
                found.hidden[cause] += 1
            return
        if (key := (name.casefold(), layer, line)) not in self._blocks:
            self._blocks[key] = self.look(block, layer, line, (*within, name.casefold()))
        contents, count = self._blocks[key], copies[0] * copies[1]
        if cause:
            found.hidden += {cause: count * (len(contents.drawn) + len(contents.inserts))}
            return
        found.hidden += {cause: count * hidden for cause, hidden in contents.hidden.items()}
        if contents.strokes:
            if fault := _cannot_place(insert):
                raise InputError(f"the block {name!r} on layer {layer!r} {fault}")
            found.inserts.append((insert, contents))
            found.strokes += count * contents.strokes

    def _is_wanted(self, layer: str) -> bool:
        return self._wanted in (None, layer.casefold())

    def _hidden_by(self, entity: Any, layer: str | None) -> str | None:
        if _attribute(entity, "invisible", 0):
            return "marked invisible"
        if layer is not None and layer.casefold() != self._wanted and self.is_hidden(layer):
            return f"on the hidden layer {layer!r}"
        return None

    def _line_type(self, entity: Any, layer: str, outer: str) -> str:
        name, entry = str(_attribute(entity, "linetype", "BYLAYER")), self._layers.get(layer.casefold())
        by_layer = "" if entry is None else str(entry.dxf.linetype)
        return {"BYLAYER": by_layer, "BYBLOCK": outer}.get(name.upper(), name)

    def _is_dashed(self, line_type: str) -> bool:
        types = self._drawing.linetypes
        return bool(
            line_type and types.has_entry(line_type) and types.get(line_type).simplified_line_pattern()
        )


def _attribute(entity: Any, name: str, default: object) -> Any:
    """Entities that ezdxf does not know keep their tags, and may have none of the usual attributes."""
    if hasattr(entity, "graphic_properties") and not entity.dxf.is_supported(name):
        return entity.graphic_properties().get(name, default)
    return entity.dxf.get(name, default) if entity.dxf.is_supported(name) else default


def _array_size(insert: Any) -> tuple[int, int]:
    data = insert.dxf
    return max(data.row_count, 1) if data.row_spacing else 1, max(
        data.column_count, 1
    ) if data.column_spacing else 1


def _cannot_open(name: str, block: Any, within: tuple[str, ...]) -> str | None:
    if block is None:
        return "is not defined in the drawing"
    if block.block.is_xref or block.block.is_xref_overlay:
        return f"is an external reference to {block.block.dxf.xref_path!r}; bind it into the drawing"
    if name.casefold() in within or len(within) >= DEEPEST_BLOCK:
        return f"holds itself, or nests blocks over {DEEPEST_BLOCK} deep"
    return None


def _cannot_place(insert: Any) -> str | None:
    from ezdxf.xclip import XClip

    clip = XClip(insert)
    if clip.has_clipping_path and clip.is_clipping_enabled:
        return "is clipped (XCLIP); take the clipping off, or explode and trim it"
    return "has a scale of 0 in x or y" if not (insert.dxf.xscale and insert.dxf.yscale) else None
