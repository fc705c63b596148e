"""Seeded coolers that could be built and run, with every kind of air side and process."""

import math

import numpy as np

from radzone.model.building import build_case
from radzone.model.materials import MATERIALS


def random_cooler(seed):
    random = np.random.default_rng(seed)

    def between(low, high):
        return math.exp(random.uniform(math.log(low), math.log(high)))

    def one_of(*choices):
        return choices[random.integers(len(choices))]

    root, pitch = between(0.015, 0.05), between(0.002, 0.008)
    fin, rows, air = root + 2 * between(0.006, 0.017), int(random.integers(1, 9)), random.uniform(230, 320)
    tubes, length = int(random.integers(4, 60)), between(1, 12)
    hot = air + one_of(*[between(3, 400)] * 9, -between(1, 40))
    keys = {
        "tube.root_diameter": root,
        "tube.material": one_of(*MATERIALS),
        "tube.wall_thickness": root / 12,
        "tube.bond_resistance": one_of(0.0, 1e-4),
        "bundle.rows": rows,
        "bundle.tubes_per_row": tubes,
        "bundle.length": length,
        "bundle.layout": one_of("staggered", "staggered", "inline"),
        "bundle.transverse_pitch": fin * between(1.01, 1.5),
        "bundle.in_parallel": one_of(1, 1, 3),
        "bundle.alternating": one_of(False, True),
        "temperatures.ambient": air,
        "planes.below": one_of("black", "reradiating"),
        "air.fouling": one_of(0.0, 4e-4),
        "air.altitude": random.uniform(0, 3000),
    }
    fins = {"tube.fin_diameter": fin, "tube.fin_pitch": pitch, "tube.fin_thickness": between(3e-4, pitch / 3)}
    keys |= one_of(*[fins] * 9, {})
    sky = {"temperatures.above": "sky", "air.dew_point": air - between(1, 25), "air.cloud": random.uniform()}
    sun = {"irradiance": 900.0, "elevation": 0.8, "azimuth": 1.0, "absorptance": random.uniform()}
    keys |= one_of({}, sky) | one_of({}, {}, {}, {f"sun.{name}": value for name, value in sun.items()})
    keys |= one_of({}, {"headers.height": 0.3, "headers.depth": 0.2, "headers.emissivity": 0.9})
    keys |= one_of(
        {"air.draught_height": 0.0, "air.plume": one_of(True, False)},
        {"air.draught_height": between(0.1, 30), "air.loss_coefficient": between(0.1, 100)},
        {"air.draught_height": between(0.1, 5), **one_of({}, {}, {"air.h": between(2, 30)})},
        {"air.face_velocity": between(0.02, 5)},
        {"air.flow": between(0.5, 4) * tubes * length * fin, "air.h": between(10, 60)},
    )
    process = {"process.inlet": hot, "process.h": between(30, 10_000)}
    process["process.passes"] = one_of(1, rows, int(random.integers(1, min(2 * rows, 8) + 1)))
    flow = {"process.flow": between(1e-4, 0.5) * tubes, "process.heat_capacity": between(1000, 4200)}
    outlet = {"process.outlet": hot + random.uniform(0.02, 0.95) * (air - hot)}
    return build_case(
        keys | one_of({"temperatures.wall": hot}, process | flow, process | flow, process | outlet)
    )


def energy_error(result):
    """The largest gap among the ways of adding up the heat, over the sum of the flows' sizes."""
    case, headers = result.case, result.headers.loss if result.headers else 0.0
    given_off = [result.convection or 0.0, result.loss, -result.sun_absorbed, headers]
    duties = [result.duty, sum(given_off), sum(row.duty for row in result.rows) + headers]
    if result.process and result.process.capacity_rate:
        duties.append(result.process.capacity_rate * (case.process.inlet - result.process.outlet_temperature))
    return np.ptp(duties) / (np.abs(given_off).sum() or 1.0)
