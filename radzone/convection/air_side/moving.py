"""The air side at any speed: the two-path model in slow air, correlations in fast, and a step between."""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from radzone.convection.air import AirFlow
from radzone.convection.air_side.forced import air_side
from radzone.convection.air_side.friction import Friction, bare_friction, finned_friction, reynolds
from radzone.convection.air_side.low_speed import (
    TWO_PATHS,
    LowSpeed,
    leaves_as_plumes,
    low_speed,
    low_speed_warnings,
)
from radzone_geometry.bundle import Bundle
from radzone_geometry.finned_tube import FinnedTube

# The simulated cells reach both of these. Beyond the later of them, vortices start to be shed.
_LAMINAR_RE, _LAMINAR_VELOCITY = 4000.0, 1.2
_STEP = 3.0  # the ratio of the speeds at which a step ends and starts
_SLOWEST = 0.015  # m/s
_TOLERATED_DISAGREEMENT = 0.2


class Transfer(NamedTuple):
    h: tuple[float, ...]  # by row, as the air meets them
    source: str
    warnings: tuple[str, ...] = ()


class Crossing:
    """Air that crosses a bundle. Each model is worked out when it is first needed."""

    def __init__(self, tube: FinnedTube, bundle: Bundle, air: AirFlow) -> None:
        self.tube, self.bundle, self.air = tube, bundle, air
        self.re = reynolds(tube, bundle, air)
        self.velocity = abs(air.mass_flux) / air.inlet_density
        self._past_laminar = min(self.re / _LAMINAR_RE, self.velocity / _LAMINAR_VELOCITY)

    @cached_property
    def slow(self) -> LowSpeed:
        return low_speed(self.tube, self.bundle, self.air)

    @property
    def last_height(self) -> float:
        return self.tube.fin_diameter / 2 if self.tube.is_bare else self.slow.last_height

    def transfer(self, correlation: str | None, *, fans_on: bool) -> Transfer:
        """With fans on, a correlation has its whole range. With them off, the simulated cells have theirs."""
        is_fitted = not (self.tube.is_bare or self.bundle.is_lone_tube)
        if is_fitted and not fans_on and self._past_laminar <= 1:
            return Transfer(self.slow.h, TWO_PATHS, self._slow_warnings())
        air, rows = self.air, self.bundle.rows
        properties = replace(air.properties, density=air.inlet_density)
        fast = air_side(
            self.tube, self.bundle, face_velocity=self.velocity, air=properties, correlation=correlation
        )
        if not is_fitted:
            unknown = (
                "bare tubes with the fans off were not simulated, and h leaves out their free convection"
            )
            return Transfer(
                (fast.h,) * rows, fast.correlation, fast.warnings + (() if fans_on else (unknown,))
            )
        weight = _step(_STEP * self.re / fast.least_re if fans_on else self._past_laminar)
        if weight == 0:
            return Transfer(self.slow.h, TWO_PATHS, self._slow_warnings())
        if weight == 1:
            h = (fast.h,) * rows
            return Transfer(h, fast.correlation, fast.warnings + self._disagreement(h, fast.correlation))
        h, name = tuple(_between(each, fast.h, weight) for each in self.slow.h), _both(fast.correlation)
        others = fast.warnings[self.re < fast.least_re :]  # the first is then that of Re
        return Transfer(h, name, self._slow_warnings() + others + self._disagreement(h, fast.correlation))

    def doubts_of_h(self, h: float) -> tuple[str, ...]:
        """Of one that is given with the fans off, which may well be that with them on."""
        return () if self.tube.is_bare else self._disagreement((h,) * self.bundle.rows, "the given h")

    def friction(self) -> Friction:
        if self.tube.is_bare:
            return bare_friction(self.bundle, self.air)
        if (weight := _step(self._past_laminar)) == 0:
            return Friction(self.slow.friction, TWO_PATHS, self._slow_warnings())
        fast = finned_friction(self.tube, self.bundle, self.air)
        if weight == 1:
            return fast
        drop = _between(self.slow.friction, fast.drop, weight)
        return Friction(drop, _both(fast.source), self._slow_warnings() + fast.warnings)

    def _slow_warnings(self) -> tuple[str, ...]:
        warnings = low_speed_warnings(self.tube, self.bundle)
        if self.velocity < _SLOWEST:
            warnings += (
                f"the face velocity is {self.velocity:.2g} m/s, and {TWO_PATHS} starts at {_SLOWEST:g} m/s; "
                "free convection from the two faces, which is left out, may then be the greater part",
            )
        elif leaves_as_plumes(self.bundle, self.air, self._effectiveness(self.slow.h)):
            warnings += (
                "the air leaves the tubes as separate plumes, between which cold air may fall back; "
                "such cells could not be simulated, and convection may be off by a half",
            )
        return warnings

    def _effectiveness(self, h: tuple[float, ...]) -> float:
        capacity = abs(self.air.mass_flux) * self.bundle.transverse_pitch * self.air.properties.heat_capacity
        return -math.expm1(-sum(h) * self.tube.finned_area / capacity)

    def _disagreement(self, h: tuple[float, ...], source: str) -> tuple[str, ...]:
        """A correlation can be far off where its range and that of the simulated cells overlap."""
        if self._past_laminar > 1 or self._slow_warnings():
            return ()
        ratio = self._effectiveness(h) / self._effectiveness(self.slow.h)
        if abs(ratio - 1) <= _TOLERATED_DISAGREEMENT:
            return ()
        return (f"{source} leads to about {ratio:.2f} times the convection of simulated cells at this flow",)


def _step(speed: float) -> float:
    """From 0 at a speed of 1 to 1 at `_STEP`, and level at both ends."""
    share = min(max(math.log(speed) / math.log(_STEP), 0.0), 1.0)
    return share * share * (3 - 2 * share)


def _between(first: float, second: float, weight: float) -> float:
    return first * math.pow(second / first, weight)


def _both(correlation: str) -> str:
    return f"between {TWO_PATHS} and {correlation}"
