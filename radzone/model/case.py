"""A cooler and its conditions: all that `check` needs to know."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Annotated, cast

from radzone.model import kinds as q
from radzone.model.conditions import Air, Process, Sun, Surroundings
from radzone.model.keys import Key, Values, check_keys, require_temperature
from radzone.model.materials import ALUMINIUM, Finish, metal_conductivity
from radzone_geometry.bundle import Bundle
from radzone_geometry.errors import InputError, require_finite, require_positive
from radzone_geometry.finned_tube import FinnedTube

LONGEST_TUBE = 1e6  # m
_WALL_NAMES = ("wall temperature", "tube wall temperature", "T wall")


@dataclass(frozen=True, kw_only=True)
class Case:
    """A bundle of finned tubes in its surroundings, in m, K and W. Errors name the keys of a case file.

    The bundle's diameter is that of the fins. `wall` is the temperature at the fins' root: one for all rows,
    or one for each from the bottom up. A `process` takes its place. `assumed_loss` is a figure to be judged.

    The conductivities, in W/(m K), and `inner_diameter` matter only with `air` or `process`. Where one is
    left out, the result says what was assumed. `given` holds the keys as a file gave them, for `vary`.

    >>> tube = FinnedTube(root_diameter=0.0254, fin_diameter=0.05715, fin_pitch=0.00254, fin_thickness=0.0004)
    >>> case = Case(
    ...     tube=tube,
    ...     finish=Finish(0.1),
    ...     bundle=Bundle(rows=4, tubes_per_row=30, diameter=tube.fin_diameter, transverse_pitch=0.0635),
    ...     length=6.0,
    ...     wall=373.15,
    ...     surroundings=Surroundings(below=293.15, above=293.15),
    ... )
    >>> round(case.face_area, 2)
    11.43
    """

    tube: FinnedTube
    finish: Finish
    bundle: Bundle
    length: Annotated[
        float, Key("bundle.length", q.SPAN, "Of one tube", require_positive, other_names=("tube length",))
    ]
    surroundings: Surroundings
    wall: Annotated[
        float | Sequence[float] | None,
        Key(
            "temperatures.wall",
            q.TEMPERATURE,
            "At the fins' root; or give `[process]`",
            require_temperature,
            other_names=_WALL_NAMES,
            by_row=True,
        ),
    ] = None
    process: Process | None = None
    air: Air | None = None
    sun: Sun | None = None
    inner_diameter: Annotated[
        float | None, Key("tube.inner_diameter", q.LENGTH, "Used with `[process]`", require_positive)
    ] = None
    fin_conductivity: Annotated[
        float | None,
        Key("tube.fin_conductivity", q.CONDUCTIVITY, "Else the material's, or aluminium's", require_positive),
    ] = None
    wall_conductivity: Annotated[
        float | None, Key("tube.wall_conductivity", q.CONDUCTIVITY, "Else carbon steel's", require_positive)
    ] = None
    assumed_loss: Annotated[float | None, Key("assumed_loss", q.POWER, "To be judged", require_finite)] = None
    title: Annotated[str, Key("title", str, "Heads the output")] = ""
    given: Values = field(default_factory=dict, repr=False, compare=False)

    def __post_init__(self) -> None:
        if isinstance(self.wall, Iterable) and not isinstance(self.wall, str):
            object.__setattr__(self, "wall", tuple(self.wall))
        check_keys(self, by_key=True)
        self._check_sizes()
        self._check_wall()
        if self.process is not None and self.process.model is not None and self.inner_diameter is None:
            raise InputError(
                "is missing; a tube-side model needs it, or wall_thickness", "tube.inner_diameter"
            )
        if self.air is not None and self.air.is_still and not self.is_lone_tube:
            raise InputError(
                "needs h, duty or a face_velocity above 0; "
                "there is no trustworthy correlation for a bundle with its fans off",
                "air",
            )

    @property
    def is_lone_tube(self) -> bool:
        return self.bundle.is_lone_tube

    @property
    def row_length(self) -> float:
        """The metres of tube in one row."""
        return self.bundle.tubes_per_row * self.length

    @property
    def face_area(self) -> float:
        """The area of one face, in m²."""
        return self.row_length * self.bundle.transverse_pitch

    @property
    def areas(self) -> dict[str, float]:
        """The whole bundle's "finned" and "bare" areas, and that of one "face", in m²."""
        metres = self.row_length * self.bundle.rows
        return {
            "finned": self.tube.finned_area * metres,
            "bare": self.tube.bare_area * metres,
            "face": self.face_area,
        }

    @property
    def given_temperatures(self) -> tuple[float, ...]:
        """Each row's wall temperature, or its fluid's if there is a process; bottom row first."""
        if self.process is not None:
            return self.process.row_temperatures(self.bundle.rows)
        return self.wall if isinstance(self.wall, tuple) else (cast("float", self.wall),) * self.bundle.rows

    def _check_sizes(self) -> None:
        if self.length > LONGEST_TUBE:
            raise InputError(f"is {self.length:g} m, and the limit is {LONGEST_TUBE:,.0f} m", "bundle.length")
        if not math.isclose(self.bundle.diameter, self.tube.fin_diameter, rel_tol=1e-12):
            raise InputError(
                f"is {self.bundle.diameter:g} m; it must be the tube's fin diameter, "
                f"{self.tube.fin_diameter:g} m",
                "bundle.diameter",
            )
        if self.inner_diameter is not None and self.inner_diameter > self.tube.root_diameter:
            raise InputError(
                f"is {self.inner_diameter:g} m; it cannot exceed the root diameter, "
                f"{self.tube.root_diameter:g} m",
                "tube.inner_diameter",
            )

    def _check_wall(self) -> None:
        key = "temperatures.wall"
        if self.wall is None and self.process is None:
            raise InputError("is missing; give it, or describe the fluid under process", key)
        if self.wall is not None and self.process is not None:
            raise InputError("cannot be given together with process, from which it is solved", key)
        if isinstance(self.wall, tuple) and len(self.wall) != self.bundle.rows:
            raise InputError(
                f"has {len(self.wall)} values for {self.bundle.rows} rows; give one temperature, "
                "or a list with one for each row from the bottom up",
                key,
            )


def is_coupled(case: Case) -> bool:
    """Whether the metal's temperatures are to be solved, rather than given."""
    return case.air is not None or case.process is not None


def fin_conductivity(case: Case) -> float:
    """That which is given, else the metal's, else aluminium's.

    With no air to set their profile, the fins are taken as perfect, which errs toward more loss.
    """
    if case.air is None:
        return math.inf
    return case.fin_conductivity or metal_conductivity(case.finish.material) or ALUMINIUM
