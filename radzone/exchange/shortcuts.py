"""The methods that a check compares, as exchange areas for a metre of one tube. All of it works on arrays."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from radzone.constants import Floats
from radzone.exchange.areas import Exchange
from radzone.exchange.envelopes import converged_exchange, envelope_exchanges
from radzone.exchange.fin_gap import FinGap
from radzone.exchange.planes import bundle_nodes
from radzone_geometry.bundle import Bundle

SHORTCUTS = ("flat_faces", "mean_handbook", "mean", "zonal", "converged")
METHODS = (*SHORTCUTS, "fins")


class Shortcuts(NamedTuple):
    """Each has the leading axes (bundle, emissivity), and the two estimates are shares of the loss."""

    exchanges: dict[str, Exchange]
    zone_error: Floats  # of `converged`
    shortfall: Floats  # of `zonal` against real fins, for what passes between them


def shortcuts(methods: Collection[str], gap: FinGap, bundles: Sequence[Bundle], metal: Floats) -> Shortcuts:
    """Methods S and Z, and any other of `methods` that is a shortcut, for one tube and one row count.

    `metal` has a row of emissivities for each bundle.
    """
    distinct, which = np.unique(metal, return_inverse=True)
    effective = gap.effective_emissivity(distinct)[which.reshape(metal.shape)]
    mean, zonal, _ = envelope_exchanges(bundles, effective)
    found, zone_error = {"mean": mean, "zonal": zonal}, np.zeros(metal.shape)
    if "mean_handbook" in methods:
        found["mean_handbook"] = envelope_exchanges(bundles, gap.handbook_emissivity(metal)).mean
    if "converged" in methods:
        limits = list(map(converged_exchange, bundles, effective))
        found["converged"] = zonal.with_areas(np.array([each.exchange.areas for each in limits]))
        zone_error = np.array([each.error for each in limits])
    tubes = np.array([tubes_across(bundle) for bundle in bundles])[:, None, None, None]
    exchanges = {name: exchange.with_areas(exchange.areas / tubes) for name, exchange in found.items()}
    if "flat_faces" in methods:
        exchanges["flat_faces"] = _flat_faces(bundles, metal)
    return Shortcuts(exchanges, zone_error, _shortfall(gap, metal, effective, mean, zonal))


def tubes_across(bundle: Bundle) -> int:
    """How many tubes of a row a bundle's exchange areas cover."""
    return 1 if bundle.endless else bundle.tubes_per_row


def _shortfall(gap: FinGap, metal: Floats, effective: Floats, mean: Exchange, zonal: Exchange) -> Floats:
    """An envelope reflects what real fins let through to the inner rows.

    That evens out the radiosity, and so moves the loss from method Z's toward method S's. The constants are
    fitted to simulated bundles; docs/fins.md has the method and its error.
    """
    with np.errstate(all="ignore"):  # perfect mirrors and black, bare tubes have no shortfall
        let_through = (1 - gap.opacity) / (1 - effective)
        toward_mean = 1.12 * let_through**0.776 * metal**-0.38 - 0.194
        shortfall = 1 - (zonal.outward("rows") / mean.outward("rows")) ** toward_mean
    return np.where(np.isfinite(shortfall), shortfall, 0.0)


def _flat_faces(bundles: Sequence[Bundle], emissivities: Floats) -> Exchange:
    """Two plates of the metal, at the temperatures of the outer rows."""
    nodes = bundle_nodes(bundles[0].rows)
    pitches = np.array([bundle.transverse_pitch for bundle in bundles])[:, None]
    emitted = pitches * emissivities
    faces = Exchange(nodes, np.zeros((*emitted.shape, *[sum(nodes.values())] * 2)))
    for row, plane in ((0, "plane_below"), (-1, "plane_above")):
        faces.between("rows", plane)[..., row, 0] = faces.between(plane, "rows")[..., 0, row] = emitted
        faces.between(plane, plane)[..., 0, 0] = pitches - emitted
    return faces
