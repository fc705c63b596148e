"""The balance of the rows, at a known h and flow of air.

Heat flows are in W for a metre of one tube, and rows run from the bottom up. Where the fluid's temperature
changes along the tubes, a cooler is several cross-sections, each a point of the balance. Results are means.
"""

from typing import NamedTuple, Self

import numpy as np

from radzone.balance.cooler.circuit import Circuit, Fluid, fluid_as_given
from radzone.balance.cooler.conditions import Coolers, Objects, joined, take
from radzone.balance.cooler.passes import lanes_of, stations_of
from radzone.balance.network import Balance
from radzone.balance.terms.emission import emissive_power
from radzone.balance.terms.fins import Fins, fin_response
from radzone.balance.terms.radiation import Radiation
from radzone.balance.terms.resistance import Resistance
from radzone.balance.terms.source import Source
from radzone.balance.terms.stream import Stream
from radzone.constants import STEFAN_BOLTZMANN, Flags, Floats, Ints
from radzone.exchange.fin_gap import FinGap
from radzone.exchange.planes import row_losses
from radzone.model.case import fin_conductivity

UNSOLVED = "the rows' heat balance does not converge; check the units of h, the conductivities and the sun"
_MOST_ENTRIES = 2_000_000  # in the matrices of one balance
_NODES_OF_A_ROW = 10


class AirStream(NamedTuple):
    h: Floats  # by row, in W/(m² K) on the finned area: after fouling, and before fin efficiency
    inlet: Floats
    capacity: Floats  # W/(m K); negative if the air sinks, and infinite if it does not warm


class Start(NamedTuple):
    """Where a solution starts. With one station, the rows keep their given temperatures."""

    stations: Ints
    values: Objects  # of a solution nearby, or None
    warming: Floats

    @classmethod
    def afresh(cls, stations: Ints) -> Self:
        return cls(stations, np.full(len(stations), None), np.zeros(len(stations)))


class Rows(NamedTuple):
    """By point and row. `duty` = `convection` + `loss` + `to_other_rows` − sun, where the rows are solved."""

    fluid_temperature: Floats
    wall_temperature: Floats
    metal_temperature: Floats  # the mean of all that the air touches
    radiating_temperature: Floats  # the uniform one at which the row would emit as it does
    air_temperature: Floats  # its mean through the row
    duty: Floats
    convection: Floats
    loss: Floats
    to_other_rows: Floats
    # The rest are by point.
    unevenness: Floats  # the variance of the convection along the tubes, over its mean squared
    converged: Flags
    fluid: Fluid
    start: Start  # for another solution nearby


class _Nodes(NamedTuple):
    given: Ints
    duty: Ints
    fins: Fins


def rows_as_given(coolers: Coolers) -> Rows:
    """Where no temperature is unknown, only the loss has a meaning."""
    given, wall = coolers.conditions, coolers.conditions.given_temperature
    loss, none = (
        row_losses(coolers.exchange, wall, given.below, given.above),
        np.broadcast_to(np.nan, wall.shape),
    )
    unused, yes = none[:, 0], np.ones(len(wall), dtype=bool)
    fluid, start = Fluid._make([unused] * len(Fluid._fields)), Start._make([unused] * len(Start._fields))
    return Rows(none, wall, wall, wall, none, none, none, loss, none, unused, yes, fluid, start)


def solve_rows(gap: FinGap, coolers: Coolers, stream: AirStream, start: Start) -> Rows:
    alike: dict[tuple[int, tuple[float, ...]], list[int]] = {}
    for point, (count, wall) in enumerate(zip(start.stations.tolist(), coolers.conditions.wall, strict=True)):
        alike.setdefault((count, wall.passes if count > 1 else ()), []).append(point)
    parts, order = [], []
    for (count, _), points in alike.items():
        most = max(_MOST_ENTRIES // (count * (_NODES_OF_A_ROW * stream.h.shape[1]) ** 2), 1)
        for first in range(0, len(points), most):
            some = np.array(points[first : first + most])
            with np.errstate(all="ignore"):  # the numbers of a point that has not converged are never used
                parts.append(_solve_alike(gap, take(coolers, some), take(stream, some), take(start, some)))
        order += points
    return parts[0] if len(parts) == 1 else take(joined(parts), np.argsort(order))


def _solve_alike(gap: FinGap, coolers: Coolers, stream: AirStream, start: Start) -> Rows:
    given, count = coolers.conditions, int(start.stations[0])
    points, rows = given.given_temperature.shape
    balance, nodes = _assemble(gap, coolers, stream, count)
    circuit = None
    if count > 1:
        lanes = lanes_of(given.wall[0].passes, rows, count)
        balance.link = circuit = Circuit(given, lanes, count, nodes.given, nodes.duty, start.warming)
    for point, values in enumerate(start.values):
        if values is not None:
            balance.start[point * count : (point + 1) * count] = values
    values, converged = balance.solve()

    def mean(at_stations: Floats) -> Floats:
        return np.asarray(stations_of(count).weights @ at_stations.reshape(points, count, -1))

    fins, metal = nodes.fins, nodes.fins.temperatures(values)
    source, duty, convection = (
        mean(values[:, nodes.given]),
        mean(values[:, nodes.duty]),
        fins.convection(values),
    )
    radiating = mean((metal**4 * fins.response.weights).sum(axis=-1)) ** 0.25
    # Uniform fins give back their temperature unrounded, so that equal temperatures lose exactly nothing.
    metal = metal.reshape(points, count, rows, -1)
    radiating = np.where(np.ptp(metal, axis=(1, 3)) == 0, metal[:, 0, :, 0], radiating)
    power, air, in_all = STEFAN_BOLTZMANN * radiating**4, mean(values[:, fins.air]), convection.sum(axis=1)
    fluid = fluid_as_given(given, duty) if circuit is None else circuit.fluid()
    return Rows(
        fluid_temperature=source,
        wall_temperature=source - duty * np.array([wall.to_outside(rows) for wall in given.wall]),
        metal_temperature=mean(fins.mean_temperature(values)),
        radiating_temperature=radiating,
        air_temperature=air,
        duty=duty,
        convection=mean(convection),
        loss=row_losses(coolers.exchange, radiating, given.below, given.above),
        to_other_rows=(coolers.exchange.between("rows", "rows") * (power[..., None] - power[:, None])).sum(
            axis=-1
        ),
        unevenness=(mean(in_all**2) / mean(in_all) ** 2 - 1)[:, 0],
        converged=converged[::count] & (metal.min(axis=(1, 2, 3)) > -1e-6),
        fluid=fluid,
        start=Start(start.stations, np.fromiter(values.reshape(points, count, -1), object), fluid.warming),
    )


def _assemble(gap: FinGap, coolers: Coolers, stream: AirStream, stations: int) -> tuple[Balance, _Nodes]:
    given, rows = coolers.conditions, stream.h.shape[1]
    conductivity = np.fromiter(map(fin_conductivity, given.case), float)
    resistance = np.array([[wall.bond + each for each in wall.to_outside(rows)] for wall in given.wall])
    temperature = given.given_temperature
    if stations > 1:
        temperature = np.tile([[case.process.outlet or case.process.inlet] for case in given.case], rows)
    each = np.repeat(np.arange(len(temperature)), stations)
    response = take(fin_response(gap, given.emissivity, stream.h, conductivity), each)
    temperature, resistance, inlet, capacity, below, above = (
        values[each].reshape(len(each), -1)
        for values in (temperature, resistance, stream.inlet, stream.capacity, given.below, given.above)
    )
    datum, hottest = (
        temperature[:, :1],
        np.hstack([temperature, below, above, inlet]).max(axis=1)[:, None] + 1,
    )

    balance, is_unwarmed, black = Balance(len(each)), np.isinf(capacity), STEFAN_BOLTZMANN * hottest**4
    source = balance.nodes(temperature, held=True, scale=hottest)
    root = balance.nodes(temperature, scale=hottest)
    air = balance.nodes(np.tile(inlet, rows), held=is_unwarmed, scale=hottest)
    borders = balance.nodes(np.tile(inlet, rows + 1), held=is_unwarmed)
    duty, radiated = balance.nodes(np.zeros(rows)), balance.nodes(np.zeros(rows), scale=black)
    modes = [balance.nodes(np.zeros(rows)) for _ in range(response.loads.shape[2] - 1)]
    powers = {
        "rows": balance.nodes(emissive_power(temperature, datum)[0], scale=black),
        "below": balance.nodes(emissive_power(below, datum)[0], held=True),
        "above": balance.nodes(emissive_power(above, datum)[0], held=True),
    }
    fins = Fins(root, air, np.array([radiated, *modes]), powers["rows"], response, datum)
    overall = response.conductance / (1 + resistance * response.conductance)
    balance.terms += [
        Resistance(source, root, duty, resistance),
        fins,
        Radiation(coolers.exchange[each], powers, "rows", radiated),
        Source(radiated, coolers.sun[each]),
        Stream(borders, air, inlet, np.where(is_unwarmed, 0.0, capacity), overall / capacity),
    ]
    return balance, _Nodes(source, duty, fins)
