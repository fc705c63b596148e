"""Solving one task, on a thread or on a cluster."""

import numpy as np

from radzone.batch.executors import Allowance
from radzone.batch.journal import Outcomes
from radzone.batch.plan import Limits, Task
from radzone.constants import Floats
from radzone.cores import one_blas_thread
from radzone.exchange.tracer.tracing import Tracing
from radzone.studies.evaluation.evaluate import Evaluation, Request, evaluate
from radzone.studies.evaluation.points import Points
from radzone.studies.evaluation.remarks import Remarks
from radzone.studies.sweep.settings import Settings


def task_limits(settings: Settings, is_endless: bool) -> Limits:
    """Sizes at which a task takes roughly a tenth of a second: long beside its overhead, short to lose."""
    is_refined = "converged" in settings.methods
    if settings.is_traced or (is_refined and not is_endless):
        return Limits(geometries=1, points=8192, points_of_a_geometry=20_000)
    geometries = 1024 if is_endless and not is_refined else 8
    if settings.is_coupled:
        return Limits(geometries, points=128, points_of_a_geometry=1000)
    return Limits(geometries, points=8192, points_of_a_geometry=20_000)


def solve_task(settings: Settings, task: Task, allowance: Allowance) -> Outcomes:
    tracing = Tracing(
        seed=settings.seed,
        tolerance=settings.tolerance,
        threads=allowance.threads,
        progress=allowance.checkpoint,
    )
    remarks, numbers = Remarks(len(task.points)), np.full((len(task.points), len(settings.columns)), np.nan)
    request = Request(settings.methods, tracing, settings.traces_sun)
    with one_blas_thread():
        for found in evaluate(Points.of_task(task, remarks), request, remarks):
            allowance.checkpoint(0, 0)
            columns = _columns(found)
            numbers[found.members] = np.column_stack([columns[name] for name in settings.columns])
    numbers[remarks.failed] = np.nan
    return Outcomes(task.points, numbers, remarks.codes, remarks.distinct)


def _columns(found: Evaluation) -> dict[str, Floats]:
    losses = {f"loss_{name}": found.in_watts(solved.rows.loss) for name, solved in found.solved.items()}
    loss, convection = found.in_watts(found.best.rows.loss), found.in_watts(found.best.rows.convection)
    convection[~found.conditions.has_air] = np.nan
    return losses | {
        "ratio": _quotient(losses["loss_mean"], losses["loss_zonal"]),
        "standard_error_fins": found.standard_error,
        "sun_absorbed": found.in_watts(found.sun),
        "convection": convection,
        "radiant_share": _quotient(loss, loss + convection),
    }


def _quotient(part: Floats, whole: Floats) -> Floats:
    with np.errstate(invalid="ignore"):  # a failed point's numbers may be infinite
        return part / np.where(whole == 0, np.nan, whole) + 0.0
