"""Tubes, bundles and comparisons that the tests of fins share."""

import csv
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from radzone.exchange.gap_areas import gap_exchange
from radzone.exchange.tracer.tracing import estimate
from radzone_geometry.bundle import Bundle
from radzone_geometry.finned_tube import FinnedTube

STANDARD = FinnedTube(root_diameter=0.0254, fin_diameter=0.05715, fin_pitch=0.00254, fin_thickness=0.0004)
SPARSE = FinnedTube(root_diameter=0.025, fin_diameter=0.05, fin_pitch=0.008, fin_thickness=0.001)
BARE = FinnedTube.bare(0.05)
COOLER = Bundle(rows=4, diameter=STANDARD.fin_diameter, transverse_pitch=0.0635)


def bundle_of(tube, rows, s1_d, s2_d=None, **others):
    diameter = tube.fin_diameter
    s2 = None if s2_d is None else s2_d * diameter
    return Bundle(
        rows=rows, diameter=diameter, transverse_pitch=s1_d * diameter, longitudinal_pitch=s2, **others
    )


def alone(tube):
    return bundle_of(tube, 1, 1, sides="open")


def reference_rows(name):
    with (Path(__file__).parents[1] / "reference" / name).open() as file:
        return list(csv.DictReader(file))


def tube_of(row):
    keys = ("root_diameter_mm", "fin_diameter_mm", "fin_pitch_mm", "fin_thickness_mm")
    return FinnedTube(*(float(row[key]) / 1000 for key in keys))


def to_surroundings(exchange):
    """The exchange area of all the rows with all that lies beyond them."""
    return exchange.outward("rows")


def gap_zones(ring_edges, band_edges):
    """A fin gap's areas and exchange areas as plain arrays, for solutions written out by hand."""
    gap = gap_exchange(ring_edges, band_edges)
    between, to_opening = gap.between("metal", "metal"), gap.between("metal", "opening")[:, 0]
    return SimpleNamespace(areas=between.sum(axis=1) + to_opening, between=between, to_opening=to_opening)


def assert_within_errors(replicates, expected, errors=4, expected_error=1e-12):
    """Compare within so many combined standard errors."""
    mean, error = estimate(replicates)
    np.testing.assert_array_less(np.abs(mean - expected), errors * np.hypot(error, expected_error))
