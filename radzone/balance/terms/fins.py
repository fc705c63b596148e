"""The fins of each row: conduction from the root, convection to the air, and the temperature that radiates.

Radiation loads the fins, and the rest is linear:

    T(r) − T_air = profile(r) (T_root − T_air) − Σ drop(r) × the load's size

The first load is R, the net radiation that a metre of tube gives off, less the sun. It leaves the fins where
their emission weights say. The others add up to nothing: they are what radiation carries along the gap.
"""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from radzone.balance.linear import Equations
from radzone.balance.terms.emission import emissive_power
from radzone.constants import Floats, Ints
from radzone.convection.fins import fin_profile, radial_resistances, surface_efficiency
from radzone.exchange.fin_gap import FinGap, radiant_loads

# A profile this low is zero to any temperature, and its square can still be divided by.
_FAINTEST = 1e-100


class FinResponse(NamedTuple):
    """The axes are point, row, load and radius, as each needs them. One row may stand for all."""

    conductance: Floats  # from root to air, in W/(m K)
    efficiency: Floats
    profile: Floats
    loads: Floats
    drops: Floats  # K for a load's unit size
    # Fins that radiate run cooler and so convect less. That supplies this much of a load.
    from_air: Floats

    @property
    def weights(self) -> Floats:
        return self.loads[:, :, 0]


def fin_response(gap: FinGap, emissivity: Floats, h: Floats, conductivity: Floats) -> FinResponse:
    """By point: each row's h in W/(m² K) on the finned area, and the conductivity, which may be infinite."""
    h, conductivity = h[:, :1] if (h == h[:, :1]).all() else h, conductivity[:, None]
    loads = np.array([radiant_loads(gap, each) for each in emissivity.tolist()])[:, None]
    profile = np.maximum(fin_profile(gap.tube, h[..., None], conductivity[..., None], gap.radii), _FAINTEST)
    shape, resistances = (
        profile[:, :, None],
        radial_resistances(gap.tube, conductivity[..., None, None], gap.radii),
    )
    # The equation's Green's function, by reduction of order from the profile.
    load_beyond = np.cumsum((loads * shape)[..., :0:-1], axis=-1)[..., ::-1]
    steps = resistances * load_beyond / (shape[..., :-1] * shape[..., 1:])
    drops = shape * np.cumsum(np.concatenate([np.zeros_like(steps[..., :1]), steps], axis=-1), axis=-1)
    efficiency = np.asarray(surface_efficiency(gap.tube, h, conductivity))
    from_air = (loads * (1 - shape)).sum(axis=-1)
    return FinResponse(h * gap.tube.finned_area * efficiency, efficiency, profile, loads, drops, from_air)


@dataclass(frozen=True)
class Fins:
    """`sizes` has the nodes of each load. The first hold R, and their equations balance the metal's surface.

    The nodes `power` hold the mean emissive power of the metal, counted from that at `datum`.
    """

    is_linear: ClassVar[bool] = False
    root: Ints
    air: Ints
    sizes: Ints
    power: Ints
    response: FinResponse
    datum: Floats

    def convection(self, values: Floats) -> Floats:
        excess = values[:, self.root] - values[:, self.air]
        return np.asarray(
            self.response.conductance * excess
            - (self.response.from_air * values[:, self.sizes.T]).sum(axis=-1)
        )

    def temperatures(self, values: Floats) -> Floats:
        root, air = values[:, self.root, None], values[:, self.air, None]
        drop = (values[:, self.sizes.T][:, :, None] @ self.response.drops)[:, :, 0]
        return np.asarray(root - (root - air) * (1 - self.response.profile) - drop)

    def mean_temperature(self, values: Floats) -> Floats:
        """Of fins and root, as convection alone would leave it."""
        air = values[:, self.air]
        return np.asarray(air + self.response.efficiency * (values[:, self.root] - air))

    def add_to(self, equations: Equations, values: Floats) -> None:
        conductance, _, profile, loads, drops, from_air = self.response
        root, air, radiated, convection = self.root, self.air, self.sizes[0], self.convection(values)
        causes = [root, air, *self.sizes]
        slopes = [conductance, -conductance, *-np.moveaxis(from_air, -1, 0)]
        equations.add(air, convection, *zip(causes, slopes, strict=True))
        given_off = convection + values[:, radiated]
        equations.add(root, -given_off, *zip(causes, map(np.negative, slopes), strict=True), (radiated, -1.0))
        equations.add(radiated, values[:, radiated], (radiated, 1.0))

        # Each load's shape also weighs the emissive power, which gives its mean or the load's own size.
        power, slope = emissive_power(self.temperatures(values), self.datum[..., None])
        shapes = np.concatenate([profile[:, :, None], 1 - profile[:, :, None], -drops], axis=2)
        by_cause = (loads * slope[:, :, None]) @ shapes.swapaxes(-1, -2)
        weighed = (loads @ power[..., None])[..., 0]
        for load, nodes in enumerate([self.power, *self.sizes[1:]]):
            derivatives = zip(causes, np.moveaxis(by_cause[:, :, load], -1, 0), strict=True)
            equations.add(nodes, weighed[..., load] - values[:, nodes], *derivatives, (nodes, -1.0))
