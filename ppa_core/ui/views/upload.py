"""A visitor's file: the upload, the choices that steer its reading, a preview, and every decision."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from ...frames.markup import table
from ...readers import Dataset, NeedsChoice
from ...readers.dataset import FileSource, assemble, read_tables
from ...readers.delimited import SEPARATORS
from ...readers.example import example_csv
from ...readers.table import MAX_BYTES, MAX_CELLS, File, Reading, Table, tidy
from .. import hosting, state
from ..progress import work
from ..text import download, literal, sentence

_LISTED = 2000  # columns up to which they are offered in a list
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 5, 10
_MARKS = {"point": ".", "comma": ","}


@dataclass
class Upload:
    """Held in the visitor's own state, so that it outlives the uploader when they go to another page."""

    files: list[File]
    serial: str
    earlier: "Upload | None" = None  # the one in use, until this one has been read
    used: bool = False
    reading: Reading | None = None
    tables: list[Table] = field(default_factory=list)
    parts: dict[str, tuple[str, ...]] = field(default_factory=dict)  # the sheets or matrices to choose from
    choices: dict[str, Any] | None = None
    dataset: Dataset | None = None
    fault: str = ""
    asks: str = ""  # the option that would settle the fault


def uploader() -> Upload | None:
    """Its bytes move into the visitor's own memory at once, and the uploader is emptied by giving it a new key."""
    memory = state.memory()
    st.subheader("Your own data", anchor=False)
    formats = "CSV or other text, Excel, LIBSVM, Matrix Market, MATLAB or NumPy, gzipped or not"
    limits = f"Up to {MAX_BYTES // 2**20} MB and {MAX_CELLS:,} cells. Only you can see it, and a link cannot carry it."
    number = st.session_state.setdefault("uploads", 0)
    first = st.file_uploader(formats, key=f"data_file_{number}", help=limits)
    with st.container(horizontal=True):
        with st.popover("Response in a second file"):
            second = st.file_uploader("One value for each row of the first", key=f"response_file_{number}")
        download("Example file", "rents.csv", example_csv)
    current: Upload | None = memory.get("upload")
    if first or (second and current):
        files = [File(tidy(file.name), hosting.take_bytes(file)) for file in (first, second) if file]
        files = files if first or not current else [current.files[0], *files]
        in_use = current and (current if current.used else current.earlier)
        memory["upload"], st.session_state["uploads"] = Upload(files, str(number), earlier=in_use), number + 1
        st.rerun()
    return current


def reading(upload: Upload) -> None:
    with st.expander(literal("Reading " + " and ".join(file.name for file in upload.files)), expanded=True):
        message, columns, options = (
            st.container(),
            st.container(),
            st.container(horizontal=True, vertical_alignment="bottom"),
        )
        with options:
            _read(upload, _reading_choices(upload))
        if upload.tables:
            with columns:
                _assemble(upload, _column_choices(upload))
            _preview(upload.tables[0], upload.dataset)
        if upload.fault:
            hint = " Choose below." * bool(upload.asks)
            message.error(
                f"Not read: {sentence(upload.fault)}{hint} The earlier problem stays in place.", icon=":material/error:"
            )
        elif upload.dataset:
            st.markdown("\n".join(f"- {literal(note)}" for note in upload.dataset.notes))
        st.button("Forget this file", key="forget", on_click=_forget)


def _own(upload: Upload, name: str) -> dict[str, Any]:
    """A widget's choice lasts as long as its file."""
    return {"key": f"{name} {upload.serial}", "persist_state": "session"}


def _reading_choices(upload: Upload) -> Reading:
    def choice(name: str, label: str, options: Any) -> Any:
        return st.selectbox(label, list(options), None, placeholder="detect", width=150, **_own(upload, name))

    parts = {name: choice(name, name.title(), options) for name, options in upload.parts.items()}
    about = "Besides empty cells, NA and ?. Separate several with semicolons."
    tokens = st.text_input("Also missing", placeholder="-999; n.d.", help=about, width=150, **_own(upload, "missing"))
    choices: dict[str, Any] = {"missing": tuple(token.strip() for token in tokens.split(";") if token.strip())}
    if not upload.tables or any(content.lines is not None for content in upload.tables):
        choices["header"] = {"yes": True, "no": False}.get(choice("header", "Header", ["yes", "no"]))
        choices["decimal"] = _MARKS.get(choice("decimal", "Decimal mark", _MARKS))
    if not upload.tables or any(content.from_text for content in upload.tables):
        choices["separator"] = choice("separator", "Separator", SEPARATORS)
        typed = st.text_input("Encoding", placeholder="detect", width=130, **_own(upload, "encoding"))
        choices["encoding"] = typed.strip() or None
    return Reading(**choices, **parts)


def _read(upload: Upload, wanted: Reading) -> None:
    if wanted == upload.reading:
        return
    upload.tables, upload.dataset, upload.choices, upload.reading, before = [], None, None, None, dict(upload.parts)
    if sum(len(file.content) for file in upload.files) > 10_000_000:
        work().job.become_heavy()
    try:
        upload.tables = read_tables(upload.files, wanted, work().job)
        upload.parts |= {name: parts for name, parts in upload.tables[0].parts.items() if len(parts) > 1}
    except ValueError as error:
        _fail(upload, error)
        if isinstance(error, NeedsChoice) and error.candidates:
            upload.parts[error.option] = error.candidates
    upload.reading = wanted
    if upload.parts != before:
        st.rerun()


def _fail(upload: Upload, error: ValueError) -> None:
    upload.dataset, upload.fault, upload.asks = None, str(error), getattr(error, "option", "")


def _column_choices(upload: Upload) -> dict[str, Any]:
    names, responses = upload.tables[0].names, upload.tables[-1].names
    first, second, third = st.columns([2, 3, 2], vertical_alignment="bottom")
    default = "the last numeric column"
    if len(names) <= _LISTED:
        response = first.selectbox("Response", responses, None, placeholder=default, **_own(upload, "response"))
        drop = second.multiselect("Leave out", names, placeholder="no column", **_own(upload, "drop"))
    else:
        response = first.text_input("Response (name or position)", placeholder=default, **_own(upload, "named")) or None
        typed = second.text_input("Leave out (separated by semicolons)", **_own(upload, "typed"))
        drop = [name.strip() for name in typed.split(";") if name.strip()]
    scaled = third.checkbox("Centre and scale", True, help="The columns get unit norm.", **_own(upload, "scaled"))
    return {"response": response, "drop": tuple(drop), "raw": not scaled}


def _assemble(upload: Upload, choices: dict[str, Any]) -> None:
    """On success the file becomes the problem."""
    if choices == upload.choices:
        return
    try:
        data = assemble(upload.tables, **choices)
        data.lasso()  # refuses now what the solver would refuse later
    except ValueError as error:
        _fail(upload, error)
        upload.choices = choices
        return
    keywords = {key: value for key, value in (vars(upload.reading) | choices).items() if value not in (None, ())}
    names = tuple(file.name for file in upload.files)
    source = FileSource(
        FileSource.fingerprint_of(data), state.settings().nu_ratio, data, names, tuple(keywords.items())
    )
    state.visit().visitor.use_file(source)
    state.visit().notices = []
    upload.dataset, upload.fault, upload.choices, upload.used, upload.earlier = data, "", choices, True, None
    st.rerun()


def _preview(content: Table, data: Dataset | None) -> None:
    count = len(content.names)
    shown = [*range(min(count, _PREVIEW_COLUMNS) - 1), count - 1]
    used = set(data.names) if data else set()

    def role(name: str) -> str:
        if data is None or name in used:
            return "" if data is None else "feature"
        return (
            "response"
            if name == data.response
            else "indicators"
            if any(u.startswith(f"{name}=") for u in used)
            else "left out"
        )

    header = [f"{content.names[column][:24]}\n{role(content.names[column])}" for column in shown]
    rows = range(min(len(content.values), _PREVIEW_ROWS))
    cells = ([content.text(row, column, digits=6)[:24] for column in shown] for row in rows)
    st.html(table([header, *cells], "Preview", numeric_from=0))
    st.caption(f"{len(rows)} of {len(content.values):,} rows, and {len(shown)} of {count:,} columns.")


def _forget() -> None:
    """It takes no argument, which Streamlit would keep alive with the button."""
    visitor = state.visit().visitor
    if (upload := visitor.memory.get("upload")) and upload.used:
        visitor.memory = {}  # the pages' results hold its data too
        visitor.use_file(None)
    elif upload:
        visitor.memory["upload"] = upload.earlier
