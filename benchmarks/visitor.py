"""A visitor without a browser, speaking Streamlit's own protocol."""

import re
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from time import perf_counter
from typing import NamedTuple

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from tests.browser.live import Server


class Reply(NamedTuple):
    verdict: float  # seconds until it came
    whole: float
    iterations: int | None  # P-PPA's, as the page states them


@dataclass
class Visitor:
    socket: ClientConnection
    query: str
    page: str
    widgets: dict[str, str] = field(default_factory=dict)  # ids by key
    values: dict[str, float] = field(default_factory=dict)  # True opens a panel

    async def send(self, click: str | None = None, **values: float) -> None:
        message, self.values = BackMsg(), self.values | values
        message.rerun_script.query_string, message.rerun_script.page_name = self.query, self.page
        for key, value in self.values.items():
            state = message.rerun_script.widget_states.widgets.add(id=self.widgets[key])
            setattr(state, "bool_value" if value is True else "double_value", value)
        if click:
            message.rerun_script.widget_states.widgets.add(id=self.widgets[click], trigger_value=True)
        await self.socket.send(message.SerializeToString())

    async def move(self, click: str | None = None, /, **values: float) -> Reply:
        """Set number boxes, and wait for the whole page."""
        began, verdict, iterations = perf_counter(), 0.0, None
        await self.send(click, **values)
        while True:
            message = ForwardMsg.FromString(await self.socket.recv(decode=False))
            element = message.delta.new_element
            if message.HasField("script_finished") and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                return Reply(verdict, perf_counter() - began, iterations)
            if element.HasField("exception") or "cannot be computed" in element.alert.body:
                raise RuntimeError(f"the page showed an error: {element}")
            if widget := element.number_input.id or element.button.id or message.delta.add_block.expandable.id:
                self.widgets[widget.split("-", 2)[2]] = widget
            if "region" in element.alert.body:
                verdict = perf_counter() - began
            if found := re.match(r"\*\*P\\-PPA converged in (\d+)", element.markdown.body):
                iterations = int(found[1])


@asynccontextmanager
async def visitor(server: Server, query: str = "", page: str = "") -> AsyncIterator[Visitor]:
    address = f"ws://127.0.0.1:{server.port}/_stcore/stream"
    async with connect(address, max_size=None, proxy=None, ping_interval=None, open_timeout=60) as socket:
        yield Visitor(socket, query, page)
