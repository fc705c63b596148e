"""Finding the flow at which a cooler's buoyancy meets its losses."""

import math
from dataclasses import dataclass
from itertools import accumulate

from radzone.balance.cooler.air import AirSide
from radzone.convection.air_side.draught import (
    PLUME,
    Stack,
    acceleration,
    buoyancy,
    stack_buoyancy,
    velocity_head,
)
from radzone.model.case import Case, bundle_width
from radzone.model.conditions.air import Air

# For the ends of the convection's range.
STOPPED_FAN = 5.0  # assumed: the loss coefficient of a fan ring of 40 % of the face
MODEL_ERROR = 0.1  # of the two-path model, in h and in friction
_STILLEST = 1e-6  # m/s
_LONGEST_STEP = 2.0  # in the logarithm of the velocity
_SETTLED = 1e-8


def stack_of(case: Case, air: Air, leaning: float) -> Stack:
    unknown_losses = STOPPED_FAN if leaning < 0 else 0.0
    return Stack(
        height=air.draught_height or 0.0,
        plume=PLUME * (1 + leaning) if air.plume else 0.0,
        width=min(case.length, bundle_width(case) * case.in_parallel),
        loss_coefficient=unknown_losses if air.loss_coefficient is None else air.loss_coefficient,
    )


def surplus(stack: Stack, side: AirSide, convection: list[float], leaning: float) -> float:
    """What drives the air less what holds it back, over the mean of their sizes. It lies from −2 to 2."""
    crossing = side.crossing
    assert crossing is not None
    air, direction = crossing.air, 1 if side.capacity > 0 else -1
    leaving = [air.inlet + heat / abs(side.capacity) for heat in accumulate(convection[::direction])]
    lift = buoyancy(air, leaving, crossing.bundle.row_spacing, crossing.last_height)
    drive = direction * (lift + stack_buoyancy(stack, air, leaving[-1]))
    loss = crossing.friction().drop * (1 - MODEL_ERROR * leaning) + acceleration(air, leaving[-1])
    loss += (1 + stack.loss_coefficient) * velocity_head(air)
    return 2 * (drive - loss) / (abs(drive) + abs(loss))


@dataclass
class Search:
    """The secant method on the velocity's logarithm.

    The temperatures settle in the same rounds, so a bracket could be stale. Steps are kept within a reach
    that shrinks when the surplus changes sign. If the air will not move one way, the other is tried.
    """

    velocity: float
    _step: float = 0.0
    _surplus: float = 0.0
    _has_turned: bool = False

    @classmethod
    def start(cls, stack: Stack, is_warm: bool) -> "Search":
        return cls(min(0.06 * (1 + 3 * stack.height) ** 0.8, 2.0) if is_warm else -0.03)

    def advance(self, found: float) -> bool:
        """Move on from the surplus at this velocity, and say whether it was the last."""
        slope, reach = -1.5, _LONGEST_STEP
        if self._step:
            secant = (found - self._surplus) / self._step
            has_crossed = found * self._surplus < 0
            slope = min(secant, -0.3) if secant < 0 else slope
            reach = min(
                abs(self._step) * (0.9 if has_crossed else 4.0) + abs(found) * (abs(found) < 0.01), reach
            )
        step = min(max(-found / slope, -reach), reach)
        if abs(step) <= _SETTLED:
            return True
        self.velocity, self._step, self._surplus = self.velocity * math.exp(step), step, found
        if abs(self.velocity) < _STILLEST:
            self.velocity = 0.0 if self._has_turned else math.copysign(0.01, -self.velocity)
            self._step, self._has_turned = 0.0, True
        return False
