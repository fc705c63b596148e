"""Fit the estimate of how far method Z falls short of real fins, to simulated bundles.

    python -m fits.sparse_fins

It takes a few minutes, and prints the constants of `_shortfall` in radzone/exchange/shortcuts.py.
"""

import numpy as np
from scipy.optimize import least_squares
from scipy.stats import qmc

from radzone import Bundle, FinnedTube, solve_fin_gap
from radzone.constants import Floats
from radzone.exchange.shortcuts import shortcuts
from radzone.exchange.tracer.real_fins import traced_exchange
from radzone.exchange.tracer.tracing import Tracing

ROOT = 0.0254  # m
EMISSIVITIES = np.array([0.03, 0.05, 0.1, 0.2, 0.35, 0.6, 0.9])
LEAST_OPACITY = 0.88  # a little under that at which another warning takes over


def simulate(draw: Floats) -> Floats:
    """By emissivity: itself, the share let through, ln(Q_S/Q_Z), ln(Q_fins/Q_Z) and radzone's estimate."""
    diameter, pitch = ROOT * (1.2 + 1.3 * draw[0]), 0.002 * 15 ** (draw[1] ** 1.5)
    tube = FinnedTube(ROOT, diameter, pitch, min(0.0003 + 0.0009 * draw[2] ** 2, 0.3 * pitch))
    if (gap := solve_fin_gap(tube)).opacity < LEAST_OPACITY:
        return np.empty((5, 0))
    bundle = Bundle(
        rows=[1, 2, 3, 4, 4, 5, 6, 8][int(8 * draw[3])],
        diameter=diameter,
        transverse_pitch=diameter * (1.02 + 0.9 * draw[4] ** 2.5),
        layout="inline" if draw[5] < 0.3 else "staggered",
    )
    quick = shortcuts((), gap, [bundle], EMISSIVITIES[None])
    mean, zonal = (quick.exchanges[name].outward("rows")[0] for name in ("mean", "zonal"))
    traces = traced_exchange(tube, bundle, EMISSIVITIES, tracing=Tracing(tolerance=3e-3))
    real = np.array([traced.replicates.outward("rows").mean() for traced in traces])
    let_through = (1 - gap.opacity) / (1 - gap.effective_emissivity(EMISSIVITIES))
    return np.array(
        [EMISSIVITIES, let_through, np.log(mean / zonal), np.log(real / zonal), quick.shortfall[0]]
    )


def main() -> None:
    emissivity, let_through, to_mean, to_real, estimate = np.hstack(
        list(map(simulate, qmc.Sobol(8, seed=1).random(512)))
    )

    def misfit(constants: Floats) -> Floats:
        factor, by_share, by_emissivity, offset = constants
        fitted = to_mean * (factor * let_through**by_share * emissivity**by_emissivity - offset)
        return (fitted - to_real) / (0.03 + np.abs(to_real))

    print(len(emissivity), "points; constants", least_squares(misfit, [1, 0.5, 0, 0.1]).x.round(3))
    true, is_warned = 1 - np.exp(-to_real), estimate > 0.04
    print(
        f"rms error where the shortfall is 1 to 9 %: {np.std((estimate - true)[abs(true - 0.05) < 0.04]):.3f}"
    )
    print(f"over 5 %: {(true > 0.05).sum()}, of which not warned of: {((true > 0.05) & ~is_warned).sum()}")
    print(
        f"greatest not warned of: {true[~is_warned].max():.3f}; least warned of: {true[is_warned].min():.3f}"
    )


if __name__ == "__main__":
    main()
