"""Finding the flow at which a cooler's buoyancy meets its losses."""

import math
from itertools import accumulate
from typing import NamedTuple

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
_USUAL_SLOPE = -1.5  # of the surplus against that logarithm
_REMEMBERED = 5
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
    """What drives the air less what holds it back, over the latter. A large one is compressed."""
    crossing = side.crossing
    assert crossing is not None
    air, direction = crossing.air, 1 if side.capacity > 0 else -1
    leaving = [air.inlet + heat / abs(side.capacity) for heat in accumulate(convection[::direction])]
    lift = buoyancy(air, leaving, crossing.bundle.row_spacing, crossing.last_height)
    drive = direction * (lift + stack_buoyancy(stack, air, leaving[-1]))
    loss = crossing.friction().drop * (1 - MODEL_ERROR * leaning) + acceleration(air, leaving[-1])
    loss += (1 + stack.loss_coefficient) * velocity_head(air)
    return math.asinh((drive - loss) / abs(loss))


class _Point(NamedTuple):
    place: float  # the logarithm of the speed
    surplus: float


class Search:
    """The secant method on the speed's logarithm, with bisection where that is slow.

    The temperatures settle in the same rounds, so an old end of the bracket may be stale, and is dropped. If
    the air will not move one way, the other is tried.
    """

    def __init__(self, stack: Stack, is_warm: bool) -> None:
        self.velocity = min(0.06 * (1 + 3 * stack.height) ** 0.8, 2.0) if is_warm else -0.03
        self._tried: list[_Point] = []
        self._has_turned = False

    def advance(self, surplus: float) -> bool:
        """Move on from the surplus at this velocity, and say whether it was the last."""
        step = self._step(now := _Point(math.log(abs(self.velocity)), surplus))
        if abs(step) <= _SETTLED:
            return True
        self._tried = [now, *self._tried[: _REMEMBERED - 1]]
        self.velocity *= math.exp(step)
        if abs(self.velocity) < _STILLEST:
            self.velocity = 0.0 if self._has_turned else math.copysign(0.01, -self.velocity)
            self._tried, self._has_turned = [], True
        return False

    def _step(self, now: _Point) -> float:
        slope, reach = _USUAL_SLOPE, _LONGEST_STEP
        if self._tried:
            last = self._tried[0]
            secant = (now.surplus - last.surplus) / (now.place - last.place)
            slope = min(secant, _USUAL_SLOPE / 5) if secant < 0 else slope
            reach = min(4 * abs(now.place - last.place) + min(abs(now.surplus), 0.01), reach)
        step = min(max(-now.surplus / slope, -reach), reach)
        beyond = [each.place - now.place for each in self._tried if each.surplus * now.surplus < 0]
        if beyond and beyond[0] * step > 0 and abs(step) > abs(beyond[0]) / 2:
            return beyond[0] / 2
        return step
