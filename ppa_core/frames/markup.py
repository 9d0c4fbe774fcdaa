"""HTML in which text stays text: whatever is not already `Markup` is escaped."""

import html
import json
from collections.abc import Mapping, Sequence


class Markup(str):
    """Trusted HTML. Adding to it or formatting it gives a plain string, which is escaped in its turn."""

    __slots__ = ()


def joined(*children: str | None) -> Markup:
    return Markup("".join(c if isinstance(c, Markup) else html.escape(c, quote=False) for c in children if c))


def tag(selector: str, *children: str | None, **attributes: object) -> Markup:
    """`selector` is a name and its classes, such as "div.card.yes". In an attribute's name, _ stands for -."""
    name, *classes = selector.split(".")
    attributes = ({"class": " ".join(classes)} if classes else {}) | attributes
    spelt = "".join(f' {key.replace("_", "-")}="{html.escape(str(value))}"' for key, value in attributes.items())
    return Markup(f"<{name}{spelt}>{joined(*children)}</{name}>")


def button(label: str, key: str, changes: Mapping[str, object], look: str = "", **attributes: object) -> Markup:
    """It changes these settings. `key` lets it keep the keyboard's focus when its part is drawn again."""
    return tag(f"button{look}", label, data_key=key, data_set=json.dumps(changes), **attributes)


def page_button(label: str, page: str) -> Markup:
    return tag("button.onward", label, data_key=f"to_{page}", data_go=page)


def line(*children: str | None) -> Markup:
    """Words and buttons in a row that wraps."""
    return tag("div.ppa-line", *children)


def caption(*children: str | None) -> Markup:
    return tag("p.ppa-caption", *children)


def table(lines: Sequence[Sequence[str]], label: str, numeric_from: int = 1) -> Markup:
    """The first line is the header. In a cell, what follows a line break is set smaller."""

    def row(cells: Sequence[str], name: str) -> Markup:
        split = (cell.partition("\n") for cell in cells)
        return tag(
            "tr",
            *(
                tag(name + ".number" * (index >= numeric_from), main, aside and tag("small", aside))
                for index, (main, _, aside) in enumerate(split)
            ),
        )

    head, body = tag("thead", row(lines[0], "th")), tag("tbody", *(row(cells, "td") for cells in lines[1:]))
    return tag("div.ppa-table", tag("table", head, body), tabindex=0, role="region", aria_label=label)


def number(value: float, digits: int = 4) -> str:
    """With a true minus sign."""
    return f"{value + 0.0:.{digits}g}".replace("-", "−")
