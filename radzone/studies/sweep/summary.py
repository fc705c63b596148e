"""What a sweep found, in a few figures: its failures, its warnings and its extremes."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from radzone.batch.journal import Outcomes
from radzone.constants import Floats
from radzone.model.sweep import Sweep
from radzone.studies.check.words import assumptions
from radzone.studies.evaluation.remarks import OK
from radzone.studies.sweep.results import Results
from radzone.studies.sweep.settings import Settings

_NUMBERS = re.compile(r"[-−]?\d[\d.,]*(e[+-]?\d+)?")


class Tally(NamedTuple):
    """Messages that differ only in their numbers: the first of them, its point, and how many there are."""

    message: str
    point: int
    points: int
    do_figures_differ: bool = False

    def __str__(self) -> str:
        others = f" and {self.points - 1:,} more" if self.points > 1 else ""
        others += " with other figures" * self.do_figures_differ
        return f"point {self.point + 1:,}{others}: {self.message}"


class Extreme(NamedTuple):
    point: int
    numbers: dict[str, float]


@dataclass
class Extremes:
    """The first points with the lowest and the highest score. Both are None if no point has a score."""

    lowest: Extreme | None = None
    highest: Extreme | None = None
    _span: list[float] = field(default_factory=lambda: [np.inf, -np.inf])

    def update(self, scores: Floats, outcomes: Outcomes, columns: tuple[str, ...]) -> None:
        def at(row: np.intp) -> Extreme:
            numbers = outcomes.numbers[row].tolist()
            return Extreme(int(outcomes.points[row]), dict(zip(columns, numbers, strict=True)))

        if np.isnan(scores).all():
            return
        low, high = np.nanargmin(scores), np.nanargmax(scores)
        if scores[low] < self._span[0]:
            self._span[0], self.lowest = scores[low], at(low)
        if scores[high] > self._span[1]:
            self._span[1], self.highest = scores[high], at(high)


@dataclass(frozen=True)
class Summary:
    """`loss` is by the sweep's most exact method, and `disagreement` is how far the ratio is from 1."""

    failures: list[Tally]
    warnings: list[Tally]
    loss: Extremes
    disagreement: Extremes
    assumptions: tuple[str, ...]

    @property
    def failed(self) -> int:
        return sum(tally.points for tally in self.failures)


def input_warnings(sweep: Sweep, settings: Settings) -> list[str]:
    """What was assumed in reading the sweep, and any varied key that can change no result."""
    idle = {}
    if not settings.traces_sun:
        idle["sun."] = (
            "sunlight changes no loss at a fixed wall; add the method fins for the column sun_absorbed"
        )
    fixed = {"temperatures.above", "temperatures.below", *(["air.temperature"] if settings.has_air else [])}
    if fixed <= set(sweep.base):
        idle["temperatures.ambient"] = "the case gives the temperatures above and below; vary those"
    reasons = ((key, why) for key in sweep.keys for start, why in idle.items() if key.startswith(start))
    return [*sweep.warnings, *(f"Varying {key} has no effect: {why}." for key, why in reasons)]


def summarise(results: Results) -> Summary:
    columns = results.settings.columns
    loss_column = columns.index(f"loss_{results.settings.most_exact_method}")
    failures: dict[str, Tally] = {}
    warnings: dict[str, Tally] = {}
    loss, disagreement = Extremes(), Extremes()
    for outcomes in results.outcomes():
        loss.update(outcomes.numbers[:, loss_column], outcomes, columns)
        disagreement.update(np.abs(outcomes.numbers[:, columns.index("ratio")] - 1), outcomes, columns)
        codes, firsts, counts = np.unique(outcomes.remark_codes, return_index=True, return_counts=True)
        for place in np.argsort(firsts):
            status, *messages = outcomes.remarks[codes[place]]
            point, count = int(outcomes.points[firsts[place]]), int(counts[place])
            _count(failures, [] if status == OK else [status], point, count)
            _count(warnings, messages, point, count)
    assumed = assumptions(results.sweep.case_at(loss.highest.point)) if loss.highest else ()
    return Summary(list(failures.values()), list(warnings.values()), loss, disagreement, assumed)


def _count(tallies: dict[str, Tally], messages: list[str], point: int, count: int) -> None:
    for kind, message in {_NUMBERS.sub("#", message): message for message in messages}.items():
        first = tallies.get(kind, Tally(message, point, 0))
        tallies[kind] = first._replace(
            points=first.points + count, do_figures_differ=first.do_figures_differ or message != first.message
        )
