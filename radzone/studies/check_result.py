"""What a check finds, in m, K and W. A figure that does not exist, such as zero over zero, is None."""

from collections.abc import Mapping
from dataclasses import dataclass

from radzone.model.case import Case

METHOD_TITLES = {
    "flat_faces": "two flat faces of the metal",
    "mean_handbook": "method S with the handbook emissivity",
    "mean": "method S, the bundle as one zone",
    "zonal": "method Z, two zones a row",
    "converged": "converged zones on smooth envelopes",
    "fins": "real fins, traced",
}


@dataclass(frozen=True, kw_only=True)
class MethodLoss:
    """`deviation` is from `fins`, as a share. `notes` say what the method cannot represent in this case."""

    loss: float
    deviation: float | None
    standard_error: float | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class RowLoss:
    """One row by `fins`. `loss` goes to the surroundings only.

    `radiating_temperature` is the uniform one at which the row would emit as its cooler fins do. With air or
    a process, `duty` = `convection` + `loss` + `to_other_rows` − `sun_absorbed`.
    """

    loss: float
    wall_temperature: float
    radiating_temperature: float
    sun_absorbed: float
    to_other_rows: float | None = None
    convection: float | None = None
    duty: float | None = None
    air_temperature: float | None = None
    fluid_temperature: float | None = None


@dataclass(frozen=True, kw_only=True)
class AirResult:
    """`h` is in W/(m² K) on the finned area, before fin efficiency. Perfect fins have no conductivity."""

    h: float
    source: str
    fin_efficiency: float
    fin_conductivity: float | None
    outlet_temperature: float | None


@dataclass(frozen=True, kw_only=True)
class PlausibleShare:
    """The convection and the radiant share if the air's h, which the case does not give, were `h`."""

    h: float
    source: str
    convection: float
    radiant_share: float | None


@dataclass(frozen=True, kw_only=True, repr=False)
class CheckResult:
    """The radiant loss of a case by each method, in W, K and m. `check` makes one.

    `methods` holds each method's `loss` and `deviation` by name, and `loss` is that by `fins`. Rows run from
    the bottom up. `loss_range` spans a material's emissivities. `radiant_h` is the loss over an area and over
    `temperature_difference`, in W/(m² K) for the "finned", "bare" and "face" areas.

    With air there are `convection` and `radiant_share`, which is the loss over loss plus convection. Without
    it, `plausible_shares` try some values of h.

    >>> from radzone.files.toml.case import read_case
    >>> from radzone.files.examples import example_path
    >>> from radzone.studies.check import check
    >>> result = check(read_case(example_path("cooler")))
    >>> round(result.methods["zonal"].loss), round(result.methods["mean_handbook"].deviation, 2)
    (8137, 0.64)
    """

    case: Case
    effective_emissivity: float
    handbook_emissivity: float
    opacity: float
    view_factor: float
    methods: Mapping[str, MethodLoss]
    rows: tuple[RowLoss, ...]
    loss_range: tuple[float, float] | None
    assumed_deviation: float | None
    temperature_difference: float
    radiant_h: Mapping[str, float | None]
    sun_absorbed: float
    sun_standard_error: float
    convection: float | None
    radiant_share: float | None
    duty: float | None
    air: AirResult | None
    process_h: float | None
    plausible_shares: tuple[PlausibleShare, ...]
    seed: int
    tolerance: float
    rays: int
    verdict: str = ""
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def loss(self) -> float:
        """To the surroundings with the real fins, sun aside. It is negative if the bundle gains heat."""
        return self.methods["fins"].loss

    def __repr__(self) -> str:
        lines = [f"{'method':14}{'loss, W':>12}{'deviation':>11}"]
        for name, method in self.methods.items():
            deviation = "" if method.deviation is None or name == "fins" else f"{method.deviation:+.1%}"
            lines.append(f"{name:14}{method.loss:12,.1f}{deviation:>11}".rstrip())
        return "\n".join([*lines, self.verdict, *(f"Warning: {warning}" for warning in self.warnings)])
