"""Nodes with one value and one equation each, the terms that join them, and Newton's method over both.

Every array has a leading axis of points, which are solved side by side. Only a `Link` lets them affect one
another.
"""

from typing import ClassVar, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from radzone.balance.linear import Equations
from radzone.constants import Flags, Floats, Ints

MOST_STEPS = 200
# Steps over a value's size. After the first, the error left is far smaller than the step.
_CONVERGED = 1e-9
_NEARLY_LINEAR = 3e-3  # after one this small, the last derivatives will do


class Term(Protocol):
    """One piece of physics. It adds to the residuals of its nodes, with the derivatives of what it adds."""

    is_linear: ClassVar[bool]

    def add_to(self, equations: Equations, values: Floats) -> None: ...


class Link(Protocol):
    """What joins each `size` points in a row into a group, by setting their held `nodes`."""

    size: int
    nodes: Ints

    def step(self, values: Floats, response: Floats, moving: Flags) -> Floats:
        """The change in its nodes for the `moving` groups, from the values without it and their response."""


class Solution(NamedTuple):
    values: Floats  # by point and node
    converged: Flags


class Balance:
    """At the solution, what the `terms` add to each node that is not held comes to zero."""

    def __init__(self, points: int = 1) -> None:
        self.terms: list[Term] = []
        self.link: Link | None = None
        self.start, self._scale = np.empty((2, points, 0))
        self._held = np.empty((points, 0), dtype=bool)

    def nodes(self, start: ArrayLike, *, held: ArrayLike = False, scale: ArrayLike = np.inf) -> Ints:
        """Add a node for each value along the last axis of `start`, and return their places.

        One that is `held` keeps that value. Those given a `scale` decide when the solution has converged.
        """
        points, first = self.start.shape
        shape = points, np.shape(start)[-1]
        self.start, self._held, self._scale = (
            np.hstack([earlier, np.broadcast_to(added, shape)])
            for earlier, added in ((self.start, start), (self._held, held), (self._scale, scale))
        )
        return np.arange(first, first + shape[1])

    def solve(self) -> Solution:
        values, is_linear = self.start.copy(), all(term.is_linear for term in self.terms)
        converged, active = np.zeros(len(values), dtype=bool), np.ones(len(values), dtype=bool)
        change, inverse, group = np.full(len(values), np.inf), None, self.link.size if self.link else 1
        with np.errstate(all="ignore"):  # a point that runs away is reported as not converged
            for _ in range(MOST_STEPS):
                equations = Equations(self._held)
                for term in self.terms:
                    term.add_to(equations, values)
                if self.link is None:
                    if not equations.is_large or change.max() > _NEARLY_LINEAR:
                        inverse = None
                    inverse = inverse or equations.inverse()
                    step = np.where(self._held, 0.0, inverse(equations.residual))
                else:
                    step, response = equations.step_and_response(self.link.nodes)
                    moved = self.link.step(values + step, response, active[::group])
                    step += (response @ moved[..., None])[..., 0]
                sizes = np.abs(step) / (self._scale + np.abs(values + step))
                change = sizes.reshape(-1, group * sizes.shape[1]).max(axis=1).repeat(group)
                active &= np.isfinite(change)
                values[active] += step[active]
                converged |= active & (is_linear | (change <= _CONVERGED))
                active &= ~converged
                if not active.any():
                    break
        return Solution(values, converged)
