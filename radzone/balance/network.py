"""Nodes with one value and one equation each, the terms that join them, and Newton's method over both.

Every array has a leading axis of points, which are solved side by side and do not affect one another.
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


class Solution(NamedTuple):
    values: Floats  # by point and node
    converged: Flags


class Balance:
    """At the solution, what the `terms` add to each node that is not held comes to zero."""

    def __init__(self, points: int = 1) -> None:
        self.terms: list[Term] = []
        self._start, self._scale = np.empty((2, points, 0))
        self._held = np.empty((points, 0), dtype=bool)

    def nodes(self, start: ArrayLike, *, held: ArrayLike = False, scale: ArrayLike = np.inf) -> Ints:
        """Add a node for each value along the last axis of `start`, and return their places.

        One that is `held` keeps that value. Those given a `scale` decide when the solution has converged.
        """
        points, first = self._start.shape
        shape = points, np.shape(start)[-1]
        self._start, self._held, self._scale = (
            np.hstack([earlier, np.broadcast_to(added, shape)])
            for earlier, added in ((self._start, start), (self._held, held), (self._scale, scale))
        )
        return np.arange(first, first + shape[1])

    def solve(self) -> Solution:
        values, is_linear = self._start.copy(), all(term.is_linear for term in self.terms)
        converged, active = np.zeros(len(values), dtype=bool), np.ones(len(values), dtype=bool)
        change, inverse = np.full(len(values), np.inf), None
        with np.errstate(all="ignore"):  # a point that runs away is reported as not converged
            for _ in range(MOST_STEPS):
                equations = Equations(held := self._held | ~active[:, None])
                for term in self.terms:
                    term.add_to(equations, values)
                if not equations.is_large or change.max() > _NEARLY_LINEAR:
                    inverse = None
                inverse = inverse or equations.inverse()
                step = np.where(held, 0.0, inverse(equations.residual))
                active &= np.isfinite(step).all(axis=1)
                values[active] += step[active]
                change = (np.abs(step) / (self._scale + np.abs(values))).max(axis=1)
                converged |= active & (is_linear | (change <= _CONVERGED))
                active &= ~converged
                if not active.any():
                    break
        return Solution(values, converged)
