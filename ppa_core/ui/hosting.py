"""What the dashboard needs from Streamlit's server, including all that is outside its public interface."""

from collections.abc import Callable
from pathlib import Path

from starlette.routing import WebSocketRoute
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile
from streamlit.web.server.starlette.starlette_websocket import _is_origin_allowed

from ..server import socket

SCRIPT = Path(__file__).resolve().with_name("script.py")
_served: list[WebSocketRoute] = []


def pages_folder() -> Path:
    """Inside the package once it is installed from a wheel."""
    package = SCRIPT.parents[1]
    installed = package / "dashboard" / "pages"
    return installed if installed.exists() else package.parent / "pages"


def live_routes() -> list[WebSocketRoute]:
    _served[:] = socket.routes(_is_origin_allowed)
    return _served


def has_live_socket() -> bool:
    return bool(_served)


def connection_test() -> Callable[[], bool]:
    """Whether this rerun's browser is still connected, to be asked from any thread."""
    context = get_script_run_ctx()
    session = context.session_id if context else ""
    return lambda: not runtime.exists() or bool(runtime.get_instance().is_active_session(session))


def take_bytes(file: UploadedFile) -> bytes:
    """Streamlit would keep its own copy until the visit ends, even after the uploader has gone."""
    context = get_script_run_ctx()
    if remove := getattr(context and context.uploaded_file_mgr, "remove_file", None):
        remove(context and context.session_id, file.file_id)
    return file.getvalue()
