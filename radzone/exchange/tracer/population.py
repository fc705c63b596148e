"""One population of rays, followed from its source until none is left that matters.

All its rays have met metal equally often, so they have one weight for each emissivity, and the paths
serve all emissivities. Each stage is a loop of its own, so that those without branches vectorise.
"""

import numpy as np
from numpy.random import Generator

from radzone.constants import Floats, Ints
from radzone.exchange.compiling import compiled, kernel
from radzone.exchange.tracer.flight import leave_surface
from radzone.exchange.tracer.landing import land_all
from radzone.exchange.tracer.rays import BOUNDARY_NODES, POPULATION, Bank, Population, load, store
from radzone.exchange.tracer.sampling import Draw, nth_draw, random_draw, reflect
from radzone.exchange.tracer.sorting import BINS_PER_RAY, sort_by_position
from radzone.exchange.tracer.sources import Source, launch

# A ray is dropped once this share of its energy is left, which is also the most that can be missed.
NEGLIGIBLE = 1e-8
# After these reflections, every other ray is dropped and the rest count double. The list does not depend on
# the emissivities, so that no result depends on which others were traced with it.
_THINNINGS = (10, 18, 32, 64)


@kernel
def trace_population(
    bank: Bank, source: Source, size: int, emissivities: Floats, most_flights: int, random: Generator
) -> tuple[Floats, bool]:
    """The energy that arrives at each node, by emissivity, from `size` rays that each start with 1.

    At a row, every arrival counts, whether it is absorbed or reflected. The flag is false if the rays had
    not ended within `most_flights`.
    """
    populations = np.empty(2, POPULATION)
    order, bins = np.empty(size, np.int64), np.empty(size, np.int64)
    counts = np.empty(bank.rows + BOUNDARY_NODES, np.int64)
    starts = np.empty(BINS_PER_RAY * size + counts.size + 1, np.int64)
    arrivals = np.zeros((emissivities.size, counts.size))
    energies = np.ones(emissivities.size)

    draw = random_draw(random)
    _launch_all(bank, source, populations[0], size, draw, random)
    reflections, flights, multiplicity = 0, 0, 1
    while flights <= most_flights:
        rays, following = populations[reflections % 2], populations[1 - reflections % 2]
        land_all(bank, rays, size, draw, following, order, random)
        on_metal = sort_by_position(bank, rays, size, bins, starts, order, counts)
        if not _tally(counts, multiplicity, emissivities, energies, arrivals) or on_metal == 0:
            return arrivals, True
        reflections, flights = reflections + 1, flights + size
        stride = 2 if reflections in _THINNINGS else 1
        multiplicity *= stride
        size = _gather(rays, order, int(random.random() * stride), on_metal, stride, following)
        draw = random_draw(random)
        _reflect_all(bank, following, size, draw)
    return arrivals, False


@compiled
def _launch_all(
    bank: Bank, source: Source, rays: Population, size: int, draw: Draw, random: Generator
) -> None:
    shift = random.random()
    for index in range(size):
        store(rays, index, launch(bank, source, (index + shift) / size, nth_draw(draw, index), random))


@compiled
def _gather(rays: Population, order: Ints, first: int, count: int, stride: int, kept: Population) -> int:
    """Copy every `stride`-th ray of the order into `kept`, and return their number."""
    size = 0
    for rank in range(first, count, stride):
        store(kept, size, load(rays, order[rank]))
        size += 1
    return size


@compiled
def _reflect_all(bank: Bank, rays: Population, size: int, draw: Draw) -> None:
    for index in range(size):
        store(rays, index, leave_surface(bank, reflect(bank, load(rays, index), nth_draw(draw, index))))


@compiled
def _tally(counts: Ints, multiplicity: int, emissivities: Floats, energies: Floats, arrivals: Floats) -> bool:
    """Add the counts to `arrivals` and take off what metal absorbs. False once no energy is left."""
    any_left = False
    for case in range(emissivities.size):
        if energies[case] > NEGLIGIBLE:
            for node in range(counts.size):
                arrivals[case, node] += energies[case] * multiplicity * counts[node]
            energies[case] *= 1 - emissivities[case]
            any_left |= energies[case] > NEGLIGIBLE
    return any_left
