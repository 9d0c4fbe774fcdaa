"""Pinned runs, and the JSON file that holds them with the settings."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..methods import PPPA
from ..models.catalogue import MODELS, Recipe
from ..models.instance import Source
from ..parameters import SYMBOLS
from ..readers.dataset import FileSource
from ..readers.table import tidy
from ..solver import Stopping
from .settings import FILE, OPTIONS, Settings

FORMAT, VERSION = "ppa-explorer-workspace", 1
MAX_BYTES, MAX_PINS, MAX_NAME = 1_000_000, 24, 60


@dataclass(frozen=True)
class Pin:
    """A run by its inputs; it is computed again when shown. `problem` is in the workspace's own spelling."""

    name: str
    point: PPPA
    stopping: Stopping
    problem: dict[str, Any]
    title: str  # of the problem
    shown: bool = True

    def belongs_to(self, source: Source) -> bool:
        return self.problem == describe(source)

    def settings(self, with_problem: bool) -> dict[str, Any]:
        """The changes that bring this run back."""
        problem = {key: value for key, value in self.problem.items() if key in OPTIONS and with_problem}
        guarantee = {"allow_infeasible": True} if self.point.violation() else {}
        return vars(self.point) | (vars(self.stopping) if with_problem else {}) | problem | guarantee


def describe(source: Source) -> dict[str, Any]:
    if isinstance(source, FileSource):
        return {"problem": FILE, "fingerprint": source.fingerprint, "nu_ratio": source.nu_ratio}
    assert isinstance(source, Recipe)
    return {"problem": source.kind, **source.options}


def check_pins(pins: Sequence[Pin]) -> None:
    names = [pin.name for pin in pins]
    if len(names) > MAX_PINS:
        raise ValueError(f"there can be at most {MAX_PINS} pins")
    if not all(1 <= len(name) <= MAX_NAME for name in names):
        raise ValueError(f"a pin's name must have 1 to {MAX_NAME} characters")
    if len(set(names)) < len(names):
        raise ValueError("two pins cannot have the same name")


def dumps(settings: Settings, pins: Sequence[Pin]) -> str:
    records = [
        {"name": pin.name, "parameters": vars(pin.point), "stopping": vars(pin.stopping), "problem": pin.problem}
        | {"title": pin.title, "shown": pin.shown}
        for pin in pins
    ]
    return json.dumps({"format": FORMAT, "version": VERSION, "settings": dict(settings), "pins": records}, indent=1)


def loads(content: bytes) -> tuple[Settings, list[Pin]]:
    """All of a workspace, or a ValueError that names the fault."""
    if len(content) > MAX_BYTES:
        raise ValueError(f"it is too large: the limit is {MAX_BYTES:,} bytes")
    try:
        try:
            saved = json.loads(content)
        except UnicodeDecodeError:
            raise ValueError("it is not Unicode text; save it as UTF-8") from None
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"it is not valid JSON ({error})") from None
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise ValueError("it is not a P-PPA Explorer workspace")
    if (version := _part(saved, "version", int)) != VERSION:
        advice = "; a newer release is needed" if version > VERSION else ""
        raise ValueError(f"it has format version {version}, and this release reads version {VERSION}{advice}")
    values = _part(saved, "settings", dict)
    for key in values.keys() - OPTIONS.keys():
        raise ValueError(f"{key!r:.40} is not a setting")
    pins = [_pin(record) for record in _part(saved, "pins", list)]
    check_pins(pins)
    return Settings().changed(values), pins


def _part(record: object, key: str, kind: type) -> Any:
    if not isinstance(record, dict) or type(record.get(key)) is not kind:
        raise ValueError(f"its {key!r} is missing or damaged")
    return record[key]


def _values(record: object, part: str, keys: Sequence[str]) -> dict[str, Any]:
    return {key: OPTIONS[key].checked(_part(record, part, dict).get(key)) for key in keys}


def _pin(record: object) -> Pin:
    problem = _values(record, "problem", ["problem"])
    if (kind := problem["problem"]) == FILE:
        problem["fingerprint"] = _part(_part(record, "problem", dict), "fingerprint", str)
        problem |= _values(record, "problem", ["nu_ratio"])
    else:
        problem = describe(Recipe.of(kind, **_values(record, "problem", MODELS[kind].keys)))
    point = PPPA(**_values(record, "parameters", list(SYMBOLS)))
    if reason := point.undefined():
        raise ValueError(f"a pin cannot be run: {reason}")
    stopping = Stopping(**_values(record, "stopping", ["tol", "stop", "max_iter"]))
    name, title = (tidy(_part(record, key, str))[:300] for key in ("name", "title"))
    return Pin(name, point, stopping, problem, title, _part(record, "shown", bool))
