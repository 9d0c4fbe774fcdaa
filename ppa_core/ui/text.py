"""Put text on a page without any of it being taken for markup."""

import html
import re
from collections.abc import Callable, Sequence

import streamlit as st


def literal(text: object) -> str:
    """Markdown that shows exactly this text.

    Links, emoji and icons are found after escapes are resolved, so an invisible joiner breaks those up.
    """
    escaped = re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", " ".join(str(text).split()))
    return re.sub(r"\\:(?=\S)|\\@|(?i:www)(?=\\\.)|\\-(?=\\[->])|\\[<>](?=\\[-=])|\\~(?=\\=)", "\\g<0>\u2060", escaped)


def sentence(error: object) -> str:
    """A library's message as a sentence. Its first word keeps its case, as it may be a name or a symbol."""
    return literal(str(error).rstrip(".") + ".")


def table(lines: Sequence[Sequence[str]], caption: str, numeric_from: int = 1) -> None:
    """The first line is the header. In a cell, what follows a line break is set smaller."""

    def row(cells: Sequence[str], tag: str) -> str:
        parts = []
        for index, cell in enumerate(cells):
            main, _, aside = html.escape(cell).partition("\n")
            style = ' class="number"' if index >= numeric_from else ""
            parts.append(f"<{tag}{style}>{main}{f'<small>{aside}</small>' if aside else ''}</{tag}>")
        return f"<tr>{''.join(parts)}</tr>"

    head, body = row(lines[0], "th"), "".join(row(line, "td") for line in lines[1:])
    opening = f'<div class="ppa-table" tabindex="0" role="region" aria-label="{html.escape(caption)}">'
    st.html(f"{opening}<table><thead>{head}</thead><tbody>{body}</tbody></table></div>")


def download(label: str, name: str, content: Callable[[], str]) -> None:
    """The content is made only on a click. The mark in a CSV file tells Excel that it is UTF-8."""

    def encoded() -> bytes:
        text = content()
        return text.encode("utf-8-sig" if name.endswith(".csv") and not text.isascii() else "utf-8")

    kind = {"csv": "text/csv", "json": "application/json"}.get(name.rpartition(".")[2], "text/plain")
    st.download_button(label, encoded, name, kind, on_click="ignore", icon=":material/download:")
