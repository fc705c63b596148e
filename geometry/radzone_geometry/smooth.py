"""Ellipses and splines as chains of tangent arcs, which the kernel then takes exactly."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from radzone_geometry import curves as measure
from radzone_geometry.curves import Points, Reals
from radzone_geometry.errors import InputError, require_finite
from radzone_geometry.records import Records

CURVE_TOLERANCE = 1e-5  # of a curve's own size
_TOLERANCES = (1e-8, 1e-2)
_MOST_SPANS = 10_000
_SAMPLES = np.linspace(0, 1, 25)
_ACCEPTED = 0.9  # of the tolerance, since the farthest point may lie between two samples
_STEEPEST = 0.8  # radians from a chord to the tangents at its ends
_INSIDE = 1e-10  # of a span: a tangent is taken just within it, since a curve may have a corner or stop there


class Fitted(NamedTuple):
    curves: Records
    deviation: float = 0.0  # within which they lie of the true curve


def require_curve_tolerance(key: str, share: float) -> None:
    require_finite(key, share)
    if not _TOLERANCES[0] <= share <= _TOLERANCES[1]:
        raise InputError(f"must lie between {_TOLERANCES[0]:g} and {_TOLERANCES[1]:g}, not {share:g}", key)


def elliptic_arc(
    center: complex, axes: tuple[complex, complex], start: float, sweep: float, tolerance: float
) -> Fitted:
    """The points center + a cos t + b sin t, for `axes` a and b. A circle's arc stays exact."""
    a, b = axes
    for sense in 1, -1:
        if abs(b - sense * 1j * a) <= 1e-12 * abs(a):
            return Fitted(measure.arc(center, abs(a), float(np.angle(a)) + sense * start, sense * sweep))
    return tangent_arcs(
        lambda t: center + a * np.cos(t) + b * np.sin(t),
        lambda t: b * np.cos(t) - a * np.sin(t),
        start + np.linspace(0, sweep, math.ceil(abs(sweep) / (math.pi / 4) - 1e-9) + 1),
        tolerance,
    )


def tangent_arcs(
    point: Callable[[Reals], Points], velocity: Callable[[Reals], Points], breaks: Reals, tolerance: float
) -> Fitted:
    """A curve that is smooth between the `breaks` of its parameter, within a share of its size.

    Each span becomes two arcs that meet each other, and the curve's two ends, with a common tangent. A span
    whose arcs stray too far is halved.
    """
    starts, stops = breaks[:-1], breaks[1:]
    along = point(starts[:, None] + (stops - starts)[:, None] * _SAMPLES)
    deviation = tolerance * math.hypot(np.ptp(along.real), np.ptp(along.imag))
    if not deviation > 0:
        return Fitted(measure.segments(along[0, 0], along[0, 0]))
    pairs, places = [], []
    while len(starts):
        span = stops - starts
        along = point(starts[:, None] + span[:, None] * _SAMPLES)
        leaving, arriving = span * velocity(starts + _INSIDE * span), span * velocity(stops - _INSIDE * span)
        arcs, is_steep = _two_arcs(point(starts), point(stops), leaving, arriving, deviation / 4)
        with np.errstate(invalid="ignore", divide="ignore"):  # a span may have no length
            strays = measure.distances(arcs[:, :, None], along[:, None]).min(axis=1).max(axis=1)
        is_speck = np.abs(along - along[:, :1]).max(axis=1) <= _ACCEPTED * deviation
        is_good = is_speck | ((strays <= _ACCEPTED * deviation) & ~is_steep)
        pairs.append(arcs[is_good].ravel())
        places.append(np.repeat(starts[is_good], 2))
        starts, stops = starts[~is_good], stops[~is_good]
        middles = (starts + stops) / 2
        if (middles == starts).any() or (middles == stops).any():
            raise InputError("breaks off, or is not finite")
        if len(starts) > _MOST_SPANS:
            raise InputError(f"needs more than {2 * _MOST_SPANS:,} arcs; give a greater curve_tolerance")
        starts, stops = np.concatenate([starts, middles]), np.concatenate([middles, stops])
    order = np.argsort(np.concatenate(places) * np.sign(breaks[-1] - breaks[0]), kind="stable")
    curves = measure.join(pairs)[order]
    return Fitted(curves[measure.lengths(curves) > 0], deviation)


def _two_arcs(
    first: Points, last: Points, leaving: Points, arriving: Points, flat: float
) -> tuple[Records, Records]:
    """By span, with equal chords."""
    chord = last - first
    alpha, beta = (np.angle(each * chord.conj()) for each in (leaving, arriving))
    is_steep = np.maximum(np.abs(alpha), np.abs(beta)) > _STEEPEST
    alpha, beta = alpha * ~is_steep, beta * ~is_steep
    joint = first + chord / 2 * (1 + 1j * np.tan((alpha - beta) / 4))
    sweeps = np.column_stack([-3 * alpha - beta, alpha + 3 * beta]) / 2
    # An arc that hardly bulges is taken as straight, since its centre would be too far off to place its ends.
    length = np.abs(chord[:, None])
    sweeps[np.abs(sweeps) * length / 16 < np.minimum(flat, 1e-4 * length)] = 0.0
    firsts, lasts = np.column_stack([first, joint]), np.column_stack([joint, last])
    return measure.arcs_between(firsts.ravel(), lasts.ravel(), sweeps.ravel()).reshape(-1, 2), is_steep
