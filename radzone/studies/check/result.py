"""What a check finds, in m, K and W. A figure that does not exist, such as zero over zero, is None."""

from collections.abc import Mapping
from dataclasses import dataclass

from radzone.encoding import for_the_console
from radzone.model.case import Case

METHOD_TITLES = {
    "flat_faces": "two flat faces of the metal",
    "mean_handbook": "method S with the handbook emissivity",
    "mean": "method S, the bundle as one zone",
    "zonal": "method Z, two zones a row",
    "converged": "converged zones on smooth envelopes",
    "fins": "real fins, traced",
}


def ratio(part: float, whole: float) -> float | None:
    return part / whole + 0.0 if whole else None


@dataclass(frozen=True, kw_only=True)
class MethodLoss:
    """`deviation` is from `fins`, as a share. `notes` say what the method cannot represent in this case."""

    loss: float
    deviation: float | None
    standard_error: float | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class RowLoss:
    """One row by `fins`. Temperatures are means along the tubes, and `loss` goes to the surroundings only.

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
    """`h` is the rows' mean in W/(m² K), on the finned area and before fouling and fin efficiency.

    Perfect fins have no conductivity. Where the air moves, its velocity and flows are as it arrives, and are
    negative downward. `reynolds` is on the root's diameter and the narrowest section. `pressure_drop`, in Pa,
    is the bundle's alone, buoyancy aside. `fan_power` is at the shaft, in W.
    """

    h: float
    source: str
    fin_efficiency: float
    fin_conductivity: float | None
    outlet_temperature: float | None
    face_velocity: float | None = None
    flow: float | None = None
    volume_flow: float | None = None
    reynolds: float | None = None
    pressure_drop: float | None = None
    pressure_drop_source: str | None = None
    fan_power: float | None = None


@dataclass(frozen=True, kw_only=True)
class ProcessResult:
    """`capacity_rate`, in W/K, is that of the flow, or that which meets a given outlet.

    `reynolds` is in the first pass. `pressure_drop`, in Pa, is through all the passes, without the nozzles.
    """

    outlet_temperature: float
    passes: int
    capacity_rate: float | None
    reynolds: float | None
    pressure_drop: float | None


@dataclass(frozen=True, kw_only=True)
class ColdestWall:
    """The inner wall, averaged round the tube. `margin` is over the critical temperature, if one is given.

    `row` is a place in the result's `rows`, so 0 is the bottom. `position` is in m from the inlet's end.
    """

    temperature: float
    row: int
    position: float
    margin: float | None


@dataclass(frozen=True, kw_only=True)
class HeadersResult:
    """Their radiation is part of the duty, and not of any method's loss."""

    loss: float


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    """The lowest and the highest loss, in W, that one cause alone could give."""

    cause: str
    low: float
    high: float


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
    it, `plausible_shares` try some values of h. With the fans off, `convection_range` is its low and high.

    `uncertainty` ranks the causes of doubt in the loss, and `likely_loss` is the range of them together.
    `overall_u` is in W/(m² K), for the "finned" and "bare" areas. `sources` name the models that were used.

    >>> from radzone.files.toml.case import read_case
    >>> from radzone.files.examples import example_path
    >>> from radzone.studies.check.api import check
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
    likely_loss: tuple[float, float]
    uncertainty: tuple[Uncertainty, ...]
    assumed_deviation: float | None
    temperature_difference: float
    radiant_h: Mapping[str, float | None]
    sun_absorbed: float
    sun_standard_error: float
    convection: float | None
    convection_range: tuple[float, float] | None
    radiant_share: float | None
    duty: float | None
    air: AirResult | None
    process: ProcessResult | None
    coldest_wall: ColdestWall | None
    overall_u: Mapping[str, float] | None
    headers: HeadersResult | None
    sky_temperature: float | None
    process_h: float | None
    plausible_shares: tuple[PlausibleShare, ...]
    seed: int
    tolerance: float
    rays: int
    verdict: str = ""
    sources: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def loss(self) -> float:
        """To the surroundings with the real fins, sun aside. It is negative if the bundle gains heat."""
        return self.methods["fins"].loss

    @for_the_console
    def __repr__(self) -> str:
        lines = [f"{'method':14}{'loss, W':>12}{'deviation':>11}"]
        for name, method in self.methods.items():
            deviation = "" if method.deviation is None or name == "fins" else f"{method.deviation:+.1%}"
            lines.append(f"{name:14}{method.loss:12,.1f}{deviation:>11}".rstrip())
        return "\n".join([*lines, self.verdict, *(f"Warning: {warning}" for warning in self.warnings)])
