"""Changing some keys of a case, as an edit of its file would. Every sweep does it this way."""

from contextlib import suppress
from typing import Any

from radzone.model.building import build_case, plain_values
from radzone.model.case import Case
from radzone.model.case_keys import CASE_KEYS
from radzone.model.keys import Values
from radzone.model.materials import COATINGS, NO_COATING, metal_conductivity, spelled
from radzone_geometry.errors import InputError

FINISH_KEYS = EMISSIVITY, MATERIAL, COATING = "tube.emissivity", "tube.material", "tube.coating"
_MOST_EDITS = 4


def vary(case: Case, changes: Values) -> Case:
    """The case with some keys changed. `changes` has SI values by dotted key, and None takes a key out.

    What the case's file gave stays as it gave it: with a `fin_height`, the tips move out with the root. A key
    takes the place of its rivals. A new emissivity or a coat of paint keeps the metal under it.

    >>> from radzone import example_path, read_case
    >>> steel = vary(read_case(example_path("cooler")), {"tube.material": "galvanised steel"})
    >>> vary(steel, {"tube.material": "paint"}).finish
    Finish(emissivity=0.93, specular=0.0, material='galvanised steel', coating='paint')
    """
    require_case(case)
    return build_varied(given_values(case), {CASE_KEYS[name].name: changes[name] for name in changes})


def require_case(case: object) -> None:
    if not isinstance(case, Case):
        raise InputError(
            f"must be a Case, not {type(case).__name__}; read_case reads one from a file", "case"
        )


def build_varied(given: Values, changes: Values) -> Case:
    return build_case(with_changes(given, changes))


def with_changes(given: Values, changes: Values) -> dict[str, Any]:
    """
    >>> with_changes({"tube.fin_diameter": 0.057, "bundle.rows": 4}, {"tube.fin_height": 0.01})
    {'bundle.rows': 4, 'tube.fin_height': 0.01}
    """
    changes = dict(changes)
    if changes.get(MATERIAL) and _is_coat(changes[MATERIAL]) and metal_conductivity(given.get(MATERIAL)):
        changes[COATING] = changes.pop(MATERIAL)
    is_new_coat = COATING in changes and _is_coat(changes[COATING]) and not _is_coat(given.get(COATING))
    is_only_surface = changes.get(MATERIAL) and MATERIAL not in given and not _is_coat(given.get(COATING))
    if is_new_coat or is_only_surface:
        changes.setdefault(EMISSIVITY, None)
    return _edited(given, changes)


def given_values(case: Case) -> dict[str, Any]:
    """The keys that the case's file gave, edited to follow whatever `dataclasses.replace` changed since."""
    values, wanted = dict(case.given), plain_values(case)
    with suppress(InputError):
        for _ in range(_MOST_EDITS):
            found = plain_values(build_case(values))
            if found == wanted:
                return values
            differing = [name for name in found | wanted if found.get(name) != wanted.get(name)]
            values = _edited(values, {name: wanted.get(name) for name in differing})
    return wanted


def _edited(given: Values, changes: Values) -> dict[str, Any]:
    displaced = {
        rival for name in changes if changes[name] is not None for rival in CASE_KEYS.rivals.get(name, ())
    }
    values = {name: value for name, value in given.items() if name not in displaced} | dict(changes)
    return {name: value for name, value in values.items() if value is not None}


def _is_coat(material: object) -> bool:
    return (name := spelled(material)) in COATINGS and name != NO_COATING
