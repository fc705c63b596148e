"""Each way of summing reflections, against the series itself and closed forms."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from radzone.exchange.areas import Exchange

NODES, ZONES = {"sky": 1, "tubes": 2, "wall": 1, "ground": 1}, [1, 3, 4, 2, 1]


def random_areas(seed):
    areas = np.random.default_rng(seed).random((sum(ZONES),) * 2)
    return areas + areas.T


def by_series(areas, node_emissivities):
    emissivity, belongs = np.repeat(node_emissivities, ZONES), np.repeat(np.eye(len(ZONES)), ZONES, axis=0)
    arriving, total = emissivity[:, None] * areas, 0
    for _ in range(500):
        total = total + arriving * emissivity
        arriving = arriving * (1 - emissivity) @ (areas / areas.sum(axis=1, keepdims=True))
    return belongs.T @ total @ belongs


@pytest.mark.parametrize("form", [np.asarray, csr_array])
@pytest.mark.parametrize(
    ("emissivities", "by_node"),
    [
        ({"tubes": 0.3}, [1, 0.3, 0.3, 1, 1]),
        ({"tubes": [0.3, 0.8]}, [1, 0.3, 0.8, 1, 1]),
        ({"tubes": 0.3, "wall": 0.0}, [1, 0.3, 0.3, 0, 1]),
        ({"sky": 0.5, "ground": 0.1}, [0.5, 1, 1, 1, 0.1]),
    ],
)
def test_the_total_exchange_is_the_sum_of_the_series(form, emissivities, by_node):
    exchange, expected = Exchange(NODES, form(random_areas(1)), ZONES), by_series(random_areas(1), by_node)
    assert exchange.total(emissivities).areas == pytest.approx(expected, rel=1e-8)
    assert exchange.total_from("tubes", emissivities) == pytest.approx(expected[1:3], rel=1e-8)


def test_leading_axes_of_areas_and_emissivities_broadcast():
    areas = np.array([[random_areas(seed)] for seed in (1, 2)])
    total = Exchange(NODES, areas, ZONES).total({"tubes": np.array([[0.1], [0.5], [0.9]])})
    assert total.areas.shape == (2, 3, 5, 5)
    assert total[1, 2].areas == pytest.approx(by_series(random_areas(2), [1, 0.9, 0.9, 1, 1]), rel=1e-12)


def test_labels_may_be_made_grey_one_after_another():
    exchange = Exchange(NODES, random_areas(3), ZONES)
    in_turn = exchange.total({"tubes": 0.4}).total({"ground": 0.2})
    assert in_turn.areas == pytest.approx(by_series(random_areas(3), [1, 0.4, 0.4, 1, 0.2]), rel=1e-12)


def test_merging_pools_labels_and_leaves_out_others():
    exchange = Exchange({"a": 2, "b": 1, "c": 1, "d": 1}, np.arange(25.0).reshape(5, 5))
    merged = exchange.merged({"outside": 1, "a": 2}, {"b": "outside", "c": "outside"})
    assert merged.between("a", "outside").tolist() == [[2 + 3], [7 + 8]]
    assert merged.outward("a") == 20
