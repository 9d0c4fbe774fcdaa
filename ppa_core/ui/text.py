"""Put text on a page without any of it being taken for markup."""

import re
from collections.abc import Callable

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


def download(label: str, name: str, content: Callable[[], str]) -> None:
    """The content is made only on a click. The mark in a CSV file tells Excel that it is UTF-8."""

    def encoded() -> bytes:
        text = content()
        return text.encode("utf-8-sig" if name.endswith(".csv") and not text.isascii() else "utf-8")

    kind = {"csv": "text/csv", "json": "application/json"}.get(name.rpartition(".")[2], "text/plain")
    st.download_button(label, encoded, name, kind, on_click="ignore", icon=":material/download:")
