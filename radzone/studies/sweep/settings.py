"""What a sweep computes at each point."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from radzone.exchange.shortcuts import METHODS
from radzone.exchange.tracer.tracing import Tracing
from radzone.model.sweep import Sweep
from radzone_geometry.errors import InputError, require_choice

PURE_NUMBERS = ("ratio", "radiant_share")  # the other computed columns are heat flows


@dataclass(frozen=True, kw_only=True)
class Settings:
    methods: tuple[str, ...]
    seed: int
    tolerance: float
    has_air: bool
    has_process: bool
    has_sun: bool
    has_fin_resistance: bool = False

    @classmethod
    def of(cls, sweep: Sweep, methods: str | Iterable[str], seed: int, tolerance: float) -> Self:
        """`methods` are names, or one text with commas between them; "all" is every one."""
        typed = methods.split(",") if isinstance(methods, str) else methods
        names = [name for item in typed if (name := str(item).strip().lower())]
        for name in names:
            require_choice("methods", name, (*METHODS, "all"))
        if not names:
            raise InputError(f"is empty; choose from {', '.join(METHODS)}", "methods")
        Tracing(seed=seed, tolerance=tolerance)  # which checks both
        return cls(
            methods=METHODS if "all" in names else tuple(dict.fromkeys(names)),
            seed=int(seed),
            tolerance=float(tolerance),
            has_air=sweep.has_table("air"),
            has_process=sweep.has_table("process"),
            has_sun=sweep.has_table("sun"),
            has_fin_resistance=any(
                any(sweep.values_of(key)) for key in ("tube.fin_conductivity", "tube.bond_resistance")
            ),
        )

    @property
    def most_exact_method(self) -> str:
        return max(self.methods, key=METHODS.index)

    @property
    def is_coupled(self) -> bool:
        return self.has_air or self.has_process or self.has_fin_resistance

    @property
    def traces_sun(self) -> bool:
        """Sunlight changes no loss at a fixed wall, so quick methods then do without it."""
        return self.has_sun and (self.is_coupled or "fins" in self.methods)

    @property
    def shows_sun(self) -> bool:
        """Part of the journal's format, which is why it does not follow `traces_sun`."""
        return self.has_sun and (self.has_air or self.has_process or "fins" in self.methods)

    @property
    def is_traced(self) -> bool:
        return self.traces_sun or "fins" in self.methods

    @property
    def columns(self) -> tuple[str, ...]:
        """The computed numbers, in order. Part of the journal's format."""
        return (
            *(f"loss_{name}" for name in self.methods),
            "ratio",
            *(["standard_error_fins"] if "fins" in self.methods else []),
            *(["sun_absorbed"] if self.shows_sun else []),
            *(["convection", "radiant_share"] if self.has_air else []),
        )
