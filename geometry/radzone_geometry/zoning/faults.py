"""Saying where a drawing is at fault, once radiation has shown that it is."""

import numpy as np

from radzone_geometry import curves as measure
from radzone_geometry.zoning.arrangement import Arrangement
from radzone_geometry.zoning.regions import is_junction

_THIN_WALL = 'one is a thin wall, which needs two faces (facing = "both")'


def describe_back(arrangement: Arrangement, face: int, back: int) -> str:
    """Why a face sees a back. The back is given as twice its edge's index, plus 1 if it is on the right."""
    locator, corners, sides = arrangement.locator, arrangement.corners, arrangement.sides.ravel()
    one, other = locator.name(sides[sides["face"] == face][0]), locator.name(sides[back])
    sees = f"{one} sees {'its own back' if one == other else f'the back of {other}'}"
    first, second = corners["first"], corners["second"] ^ 1
    adjoins = ((first == back) & (sides["face"][second] == face)) | (
        (second == back) & (sides["face"][first] == face)
    )
    for end in first[adjoins & is_junction(corners)][:1]:
        place = locator.place(complex(measure.points_at(arrangement.edges[[end // 2]], end % 2)[0]))
        return (
            f"{sees}, from where they meet or overlap at {place}. "
            "If they should only touch, give more digits or set join_within; "
            f"otherwise check the way that each faces, and whether {_THIN_WALL}"
        )
    return (
        f"{sees} at {locator.middle(arrangement.edges[back // 2])}. Check the way that each faces, "
        f"that solids do not overlap, and whether {_THIN_WALL}"
    )


def describe_gap(arrangement: Arrangement, face: int) -> str:
    """The two loose ends that lie closest together; failing those, a place on the face that radiates out."""
    locator, sides = arrangement.locator, arrangement.sides
    ends = arrangement.corners["first"][arrangement.corners["first"] == arrangement.corners["second"]]
    ends = ends[(sides["face"][ends // 2] >= 0).sum(axis=1) == 1][:1000]  # a thin wall may end anywhere
    if len(ends) == 0:
        return f", from near {locator.middle(arrangement.edges[np.argwhere(sides['face'] == face)[0, 0]])}"
    points = measure.points_at(arrangement.edges[ends // 2], ends % 2)
    distances = np.abs(points[:, None] - points)
    distances[ends[:, None] // 2 == ends // 2] = np.finfo(float).max
    pair = dict.fromkeys(np.unravel_index(distances.argmin(), distances.shape))
    found = [
        f"{locator.name(sides[ends[index] // 2, 0])} ends at {locator.place(points[index])}" for index in pair
    ]
    return f"; {' and '.join(found)}"
