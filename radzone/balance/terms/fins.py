"""The fins of each row: conduction from the root, convection to the air, and the temperature that radiates.

The fin equation is linear, so T(r) − T_air = profile(r) (T_root − T_air) − drop(r) R. Here R is the net
radiation that a metre of tube gives off, less the sun. It leaves the fins where their emission weights say.
"""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from radzone.balance.linear import Equations
from radzone.balance.terms.emission import emissive_power
from radzone.constants import Floats, Ints
from radzone.convection.fins import fin_profile, radial_resistances, surface_efficiency
from radzone.exchange.fin_gap import FinGap

# A profile this low is zero to any temperature, and its square can still be divided by.
_FAINTEST = 1e-100


class FinResponse(NamedTuple):
    """Each has the axes (point, 1, radius), so that it serves every row."""

    conductance: Floats  # from root to air, in W/(m K); without the axis of radii
    weights: Floats
    profile: Floats
    drop: Floats  # K for each W/m

    def temperatures(self, root: Floats, air: Floats, radiated: Floats) -> Floats:
        return (
            root[..., None] - (root - air)[..., None] * (1 - self.profile) - radiated[..., None] * self.drop
        )


def fin_response(gap: FinGap, emissivity: Floats, h: Floats, conductivity: Floats) -> FinResponse:
    """By point: h in W/(m² K) on the finned area, and the conductivity in W/(m K), which may be infinite."""
    h, conductivity, weights = h[:, None], conductivity[:, None], gap.emission_weights(emissivity)
    profile = np.maximum(fin_profile(gap.tube, h, conductivity, gap.radii), _FAINTEST)
    # The equation's Green's function, by reduction of order from the profile.
    load_beyond = np.cumsum((weights * profile)[:, :0:-1], axis=1)[:, ::-1]
    steps = (
        radial_resistances(gap.tube, conductivity, gap.radii)
        * load_beyond
        / (profile[:, :-1] * profile[:, 1:])
    )
    drop = profile * np.cumsum(np.hstack([np.zeros_like(h), steps]), axis=1)
    conductance = h * gap.tube.finned_area * surface_efficiency(gap.tube, h, conductivity)
    return FinResponse(conductance, weights[:, None], profile[:, None], drop[:, None])


@dataclass(frozen=True)
class Fins:
    """The nodes `radiated` hold R, and their equations balance the metal's surface.

    The nodes `power` hold the mean emissive power of the metal, counted from that at `datum`.
    """

    is_linear: ClassVar[bool] = False
    root: Ints
    air: Ints
    radiated: Ints
    power: Ints
    response: FinResponse
    datum: Floats

    def convection(self, values: Floats) -> Floats:
        excess = values[:, self.root] - values[:, self.air]
        return self.response.conductance * excess - self._share_from_air * values[:, self.radiated]

    def temperatures(self, values: Floats) -> Floats:
        return self.response.temperatures(values[:, self.root], values[:, self.air], values[:, self.radiated])

    @property
    def _share_from_air(self) -> Floats:
        """Of R. Fins that radiate run cooler and so convect less; the root supplies the rest."""
        return np.asarray((self.response.weights * (1 - self.response.profile)).sum(axis=-1))

    def add_to(self, equations: Equations, values: Floats) -> None:
        conductance, weights, profile, drop = self.response
        root, air, radiated, share = self.root, self.air, self.radiated, self._share_from_air
        convection = self.convection(values)
        equations.add(air, convection, (root, conductance), (air, -conductance), (radiated, -share))
        given_off = convection + values[:, radiated]
        equations.add(root, -given_off, (root, -conductance), (air, conductance), (radiated, share - 1))
        equations.add(radiated, values[:, radiated], (radiated, 1.0))

        power, slope = emissive_power(self.temperatures(values), self.datum[..., None])
        by_root, by_air, by_radiated = (
            (weights * slope * each).sum(axis=-1) for each in (profile, 1 - profile, -drop)
        )
        excess = (weights * power).sum(axis=-1) - values[:, self.power]
        equations.add(
            self.power, excess, (root, by_root), (air, by_air), (radiated, by_radiated), (self.power, -1.0)
        )
