"""A named setting with its default and its limits, as links, workspaces and the command line share it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from .basics import real, whole


@dataclass(frozen=True)
class Option:
    """Its type is that of its default. Text must be one of the `choices`, which map values to labels."""

    key: str
    label: str
    default: Any
    help: str
    low: float = -1e9
    high: float = 1e9
    choices: Mapping[str, str] | None = None
    several: bool = False  # any number of the choices, joined by commas

    def checked(self, value: object) -> Any:
        if self.several and isinstance(value, str):
            one = replace(self, several=False)
            return ",".join(dict.fromkeys(one.checked(part.strip()) for part in value.split(",") if part.strip()))
        if self.choices is not None:
            if not isinstance(value, str) or value not in self.choices:
                raise ValueError(f"{self.key} must be one of {', '.join(self.choices)}, got {value!r:.40}")
            return value
        if isinstance(self.default, bool):
            if not isinstance(value, bool):
                raise ValueError(f"{self.key} must be true or false, got {value!r:.40}")
            return value
        if isinstance(self.default, int):
            return whole(self.key, value, int(self.low), int(self.high))
        return real(self.key, value, self.low, self.high)

    def parse(self, text: str) -> Any:
        """The value that `text` spells, checked."""
        value: object = text.strip().lower()
        if isinstance(self.default, bool):
            value = {"true": True, "1": True, "false": False, "0": False}.get(str(value), text)
        elif self.choices is None:
            try:
                number = float(text.replace("−", "-"))
                value = int(number) if isinstance(self.default, int) and number.is_integer() else number
            except ValueError:
                value = text
        return self.checked(value)

    def spell(self, value: object) -> str:
        """Text that `parse` turns back into exactly this value."""
        return str(value).lower().removesuffix(".0").replace("e+", "e")


def by_key(*options: Option) -> dict[str, Option]:
    return {option.key: option for option in options}
