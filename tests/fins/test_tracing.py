"""Seeds, threads, tolerances and caps."""

import numpy as np
import pytest

from radzone.exchange.planes import close_planes, row_losses
from radzone.exchange.tracer import tracing
from radzone.exchange.tracer.rays import BOUNDARY_NODES
from radzone.exchange.tracer.real_fins import Temperatures, traced_exchange
from radzone.exchange.tracer.tracing import Tracing, estimate
from radzone.notices import CalculationError
from radzone_geometry.errors import InputError
from tests.fins.helpers import BARE, COOLER, SPARSE, STANDARD, bundle_of, to_surroundings

ROUGH = Tracing(tolerance=5e-3)


def test_a_seed_gives_one_answer_on_any_number_of_threads():
    bundle = bundle_of(SPARSE, 3, 1.2, sides="insulated", tubes_per_row=4)

    def replicates(seed, threads):
        settings = Tracing(seed=seed, tolerance=2e-3, threads=threads)
        return traced_exchange(SPARSE, bundle, [0.1], between_rows=True, tracing=settings)[0].replicates.areas

    alone = replicates(5, 1)
    assert np.array_equal(replicates(5, 2), alone)
    assert np.array_equal(replicates(5, 7), alone)
    assert not np.array_equal(replicates(6, 1), alone)


def test_a_result_does_not_depend_on_the_other_emissivities():
    emissivities = [0.9, 0.01, 0.3]
    together = traced_exchange(STANDARD, COOLER, emissivities, tracing=ROUGH)
    assert together[1].rays > together[0].rays
    for emissivity, result in zip(emissivities, together, strict=True):
        (single,) = traced_exchange(STANDARD, COOLER, emissivity, tracing=ROUGH)
        assert np.array_equal(single.replicates.areas, result.replicates.areas)


def test_the_exchange_between_rows_balances_and_leaves_the_loss_alone():
    (plain,) = traced_exchange(STANDARD, COOLER, [0.1], tracing=ROUGH)
    (full,) = traced_exchange(STANDARD, COOLER, [0.1], between_rows=True, tracing=ROUGH)
    assert np.array_equal(full.replicates.areas, full.replicates.areas.swapaxes(1, 2))
    assert np.array_equal(
        full.replicates.areas[:, -BOUNDARY_NODES:], plain.replicates.areas[:, -BOUNDARY_NODES:]
    )
    assert not plain.replicates.areas[:, :4, :4].any()
    exchange = full.replicates.areas.mean(axis=0)
    assert exchange[1, 2] > 5 * exchange[1, -BOUNDARY_NODES:].sum()


def test_the_tolerance_is_met_where_the_net_loss_is_zero():
    below, above = 400.0, 250.0
    temperatures = Temperatures(((below**4 + above**4) / 2) ** 0.25, below, above)
    (traced,) = traced_exchange(STANDARD, COOLER, [0.1], temperatures=temperatures, tracing=ROUGH)
    losses = row_losses(close_planes(traced.replicates, 1, 1), *temperatures)
    assert traced.converged
    assert losses.sum(axis=1) == pytest.approx(0, abs=1e-10)


def test_equal_temperatures_still_give_areas_within_the_tolerance():
    (traced,) = traced_exchange(
        STANDARD, COOLER, [0.01], temperatures=Temperatures(300, 300, 300), tracing=ROUGH
    )
    area, error = estimate(to_surroundings(traced.replicates))
    assert 0 < error <= ROUGH.tolerance * area


def test_the_tolerance_follows_the_row_that_is_hot():
    temperatures = Temperatures([300, 500, 300, 300], 300, 300)
    (traced,) = traced_exchange(STANDARD, COOLER, [0.1], temperatures=temperatures, tracing=ROUGH)
    closed = close_planes(traced.replicates, 1, 1)
    loss, error = estimate(row_losses(closed, *temperatures).sum(axis=1))
    if_all_were_hot = row_losses(closed, 500, 300, 300).sum(axis=1).mean()
    assert error <= ROUGH.tolerance * (loss + if_all_were_hot / 10)


def test_a_tube_that_no_ray_has_met_is_not_taken_to_lose_nothing(monkeypatch):
    monkeypatch.setattr(tracing, "MOST_RAYS", 2**16)
    (traced,) = traced_exchange(BARE, bundle_of(BARE, 1, 1, sides="open", side_clearance=1e9), [0.5])
    assert not traced.converged


def test_progress_rises_to_its_total():
    reports = []
    settings = Tracing(tolerance=5e-3, progress=lambda done, total: reports.append((done, total)))
    (traced,) = traced_exchange(STANDARD, COOLER, [0.01], tracing=settings)
    done, total = np.transpose(reports)
    assert (np.diff(done) >= 0).all()
    assert (done <= total).all()
    assert reports[-1] == (traced.rays, traced.rays)


@pytest.mark.parametrize("tolerance", [1e-6, 1e-300])
def test_the_cap_on_rays_stops_a_trace_and_says_so(monkeypatch, tolerance):
    monkeypatch.setattr(tracing, "MOST_RAYS", 2**20)
    (traced,) = traced_exchange(BARE, bundle_of(BARE, 1, 2), [0.5], tracing=Tracing(tolerance=tolerance))
    assert not traced.converged
    assert traced.rays == 2**20
    assert "cap of 1,048,576 rays" in traced.warnings[0]


def test_rays_that_can_never_leave_are_an_error_and_no_number(monkeypatch):
    monkeypatch.setattr(tracing, "MOST_FLIGHTS", 10**5)
    with pytest.raises(CalculationError, match="trapped"):
        traced_exchange(BARE, bundle_of(BARE, 3, 1), [1e-9], between_rows=True, tracing=ROUGH)


def test_sealed_cavities_of_a_perfect_reflector_exchange_nothing():
    zero, grey = traced_exchange(BARE, bundle_of(BARE, 3, 1), [0, 0.5], between_rows=True, tracing=ROUGH)
    assert not zero.replicates.areas[:, :3].any()
    assert grey.replicates.areas[:, 0, 1].all()


@pytest.mark.parametrize(
    "setting", [{"seed": -1}, {"seed": 1.5}, {"tolerance": 0}, {"tolerance": 2}, {"threads": 0}]
)
def test_bad_settings_are_refused(setting):
    with pytest.raises(InputError) as refusal:
        Tracing(**setting)
    assert {refusal.value.key} == set(setting)


@pytest.mark.parametrize(
    ("change", "key"),
    [
        ({"emissivities": [0.5, 1.5]}, "emissivity"),
        ({"specular": -0.1}, "specular"),
        ({"plane_emissivities": (1, 2)}, "plane_emissivities"),
        ({"tube": SPARSE}, "diameter"),
    ],
)
def test_bad_arguments_are_refused(change, key):
    with pytest.raises(InputError) as refusal:
        traced_exchange(**{"tube": STANDARD, "bundle": COOLER, "emissivities": [0.5], **change})
    assert refusal.value.key == key
