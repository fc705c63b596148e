"""The estimate of what smooth envelopes miss, against the tracer on layouts that it was not fitted to."""

import numpy as np

from radzone import Bundle, FinnedTube, solve_fin_gap
from radzone.exchange.shortcuts import shortcuts
from radzone.exchange.tracer.real_fins import traced_exchange
from radzone.exchange.tracer.tracing import Tracing
from radzone.studies.evaluation.doubts import shortfall_percent

EMISSIVITIES = [0.07, 0.15, 0.5]


def test_the_warning_comes_where_the_zonal_method_is_well_off_and_not_where_it_is_close():
    random, found = np.random.default_rng(5), []
    while len(found) < 90:
        tube = FinnedTube(0.0254, random.uniform(0.04, 0.06), 0.002 * 4 ** random.random(), 0.0004)
        if (gap := solve_fin_gap(tube)).opacity < 0.9:
            continue
        pitch = tube.fin_diameter * random.uniform(1.04, 1.4)
        bundle = Bundle(rows=int(random.integers(1, 7)), diameter=tube.fin_diameter, transverse_pitch=pitch)
        quick = shortcuts((), gap, [bundle], np.array([EMISSIVITIES]))
        traces = traced_exchange(tube, bundle, EMISSIVITIES, tracing=Tracing(tolerance=5e-3))
        real = np.array([traced.replicates.outward("rows").mean() for traced in traces])
        true = 1 - quick.exchanges["zonal"].outward("rows")[0] / real
        found += zip(true, shortfall_percent(gap, quick.shortfall[0]) / 100, strict=True)
    true, warned = np.transpose(found)
    assert min((true > 0.07).sum(), (true < 0.02).sum()) > 15
    assert warned[true > 0.07].all()
    assert not warned[true < 0.02].any()
    assert np.sqrt(np.mean((warned / true - 1)[warned > 0] ** 2)) < 0.3
