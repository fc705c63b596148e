import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radzone.exchange.fin_gap import solve_fin_gap
from radzone_geometry.errors import InputError
from radzone_geometry.finned_tube import FinnedTube
from tests.fins.helpers import BARE, STANDARD, gap_zones, reference_rows, tube_of

DIFFUSE_ROWS = [row for row in reference_rows("finned_tubes.csv") if float(row["specular"]) == 0]


def tube_with(diameter_ratio, depth):
    """A tube whose gaps are `depth` times as deep as they are wide."""
    gap = (diameter_ratio - 1) / 2 / depth
    return FinnedTube(1.0, diameter_ratio, 1.1 * gap, 0.1 * gap)


def solve_on_equal_zones(tube, emissivity, rings):
    """What each zone absorbs of what enters the envelope, by a direct solution."""
    edges = np.linspace(tube.root_diameter / 2, tube.fin_diameter / 2, rings + 1)
    gap = gap_zones(edges, np.linspace(0, tube.gap_width / 2, rings // 10 + 1))
    irradiation = np.linalg.solve(np.diag(gap.areas) - (1 - emissivity) * gap.between, gap.to_opening)
    return emissivity * gap.areas * irradiation / (tube.envelope_area * tube.fin_pitch)


@pytest.mark.parametrize("row", DIFFUSE_ROWS)
def test_reference_tubes(row):
    gap = solve_fin_gap(tube_of(row))
    effective = gap.effective_emissivity(float(row["emissivity"]))
    assert effective == pytest.approx(float(row["effective_emissivity"]), abs=5e-4)
    assert gap.opacity == pytest.approx(float(row["opacity"]), abs=5e-4)


@pytest.mark.parametrize(("rings", "bands"), [(1, 1), (7, 4)])
def test_holmans_coaxial_cylinders(rings, bands):
    gap = gap_zones(np.linspace(0.05, 0.1, rings + 1), np.linspace(0, 0.1, bands + 1))
    outer = 2 * math.pi * 0.1 * 0.2
    assert gap.to_opening[rings:].sum() / outer == pytest.approx(0.4126, abs=1e-4)
    assert 1 - gap.to_opening.sum() / outer == pytest.approx(0.3286, abs=1e-4)
    assert gap.between[:rings, :rings].sum() / gap.areas[:rings].sum() == pytest.approx(0.077, abs=5e-4)


def test_without_a_root_the_faces_are_coaxial_discs():
    gap = gap_zones(np.array([1e-12, 1.0, 2.0]), np.array([0, 0.75]))
    total = 1.5**2 + 1**2 + 2**2
    small_to_large_disc = math.pi / 2 * (total - math.sqrt(total**2 - 4 * (1 * 2) ** 2))
    assert gap.between[0, :2].sum() / 2 == pytest.approx(small_to_large_disc, rel=1e-10)


def test_around_a_huge_root_the_gap_is_a_straight_groove():
    root, depth, width = 1e4, 3.0, 1.0
    gap = gap_zones(np.array([root, root + depth]), np.array([0, width / 2]))
    by_crossed_strings = (math.hypot(depth, width) - width) / depth
    assert gap.between[0, 0] / gap.areas[0] == pytest.approx(by_crossed_strings, rel=1e-4)


@pytest.mark.parametrize(("diameter_ratio", "depth"), [(2.25, 7), (2.25, 25), (1.2, 0.5), (8, 2)])
@pytest.mark.parametrize("emissivity", [0.005, 0.5])
def test_the_graded_zones_have_converged(diameter_ratio, depth, emissivity):
    tube = tube_with(diameter_ratio, depth)
    coarse, fine = (solve_on_equal_zones(tube, emissivity, rings).sum() for rings in (200, 400))
    limit = fine + (fine - coarse) / 3 + emissivity * tube.tip_area / tube.envelope_area
    assert solve_fin_gap(tube).effective_emissivity(emissivity) == pytest.approx(limit, rel=5e-5)


@given(st.floats(-6, 1.5), st.floats(-2, 1.5))
def test_limits_of_any_tube(log_height, log_depth):
    tube = tube_with(1 + 10**log_height, 10**log_depth)
    gap = solve_fin_gap(tube)
    emissivities = np.array([0, 1e-9, 0.1, 0.5, 1])
    zonal, handbook = gap.effective_emissivity(emissivities), gap.handbook_emissivity(emissivities)
    assert zonal[0] == handbook[0] == 0
    # Metal that barely emits has the surroundings' radiosity all over, and all of its area counts.
    assert zonal[1] == pytest.approx(1e-9 * tube.finned_area / tube.envelope_area, rel=1e-5)
    assert zonal[-1] == pytest.approx(gap.opacity, rel=1e-8)
    assert (np.diff(zonal) > 0).all()
    assert (zonal <= handbook * (1 + 1e-7)).all()


def test_the_handbook_formula_is_29_percent_high_for_bright_aluminium():
    assert solve_fin_gap(STANDARD).handbook_emissivity(0.1) == pytest.approx(0.509, abs=5e-4)


@pytest.mark.parametrize("tube", [BARE, FinnedTube(0.0254, 0.0254 + 1e-17, 0.002, 0.0004)])
def test_a_smooth_tube_has_its_metals_emissivity(tube):
    gap = solve_fin_gap(tube)
    assert (gap.opacity, gap.view_factor) == pytest.approx((1, 1))
    assert gap.effective_emissivity([0, 0.3, 1]) == pytest.approx([0, 0.3, 1])
    assert gap.emission_weights(0.3) @ gap.radii == pytest.approx(tube.root_diameter / 2)


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_only_proportions_matter(scale):
    scaled = FinnedTube(*(scale * length for length in vars(STANDARD).values()))
    expected = solve_fin_gap(STANDARD).effective_emissivity(0.1)
    assert solve_fin_gap(scaled).effective_emissivity(0.1) == pytest.approx(expected, rel=1e-9)


def test_metal_that_barely_emits_is_weighted_by_area():
    weights = solve_fin_gap(STANDARD).emission_weights(0)
    areas = np.array([STANDARD.root_area, STANDARD.tip_area])
    assert weights[[0, -1]] == pytest.approx(areas / STANDARD.finned_area)


@pytest.mark.parametrize("emissivity", [0.1, 0.9])
def test_weights_give_the_emission_of_fins_that_cool_toward_their_tips(emissivity):
    root, tip = STANDARD.root_diameter / 2, STANDARD.fin_diameter / 2
    edges = np.linspace(root, tip, 301)
    zones = gap_zones(edges, np.linspace(0, STANDARD.gap_width / 2, 21))
    radii = np.concatenate([(edges[1:] + edges[:-1]) / 2, np.full(20, root)])
    # Emissive power falls as 1/r. This solves for emission, where the weights come from absorption.
    balance = np.diag(zones.areas) - (1 - emissivity) * zones.between
    radiosity = np.linalg.solve(balance, emissivity * zones.areas / radii)
    expected = radiosity @ zones.to_opening / STANDARD.fin_pitch + emissivity * STANDARD.tip_area / tip

    gap = solve_fin_gap(STANDARD)
    mean_power = gap.emission_weights([emissivity])[0] @ (1 / gap.radii)
    emitted = gap.effective_emissivity(emissivity) * STANDARD.envelope_area * mean_power
    assert emitted == pytest.approx(expected, rel=3e-4)


def test_see_through_fins_carry_a_warning():
    assert solve_fin_gap(STANDARD).warnings == ()
    (warning,) = solve_fin_gap(tube_with(2.25, 1)).warnings
    assert "opacity is 0.85" in warning


@pytest.mark.parametrize("emissivity", [-0.1, [0.5, 1.1], math.nan])
def test_an_impossible_emissivity_is_refused(emissivity):
    with pytest.raises(InputError, match="emissivity"):
        solve_fin_gap(STANDARD).effective_emissivity(emissivity)
