"""A browser's side of Streamlit's protocol, without the browser, to measure the server alone."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import ClientConnection, connect

from tests.browser.driver import serving
from tests.support import ROOT

TIMEOUT = 60  # seconds


@contextmanager
def server(checkout: Path = ROOT) -> Iterator[tuple[str, Path]]:
    """The address and the log of a fresh dashboard on loopback."""
    with (
        TemporaryDirectory() as folder,
        serving(
            log := Path(folder, "log"), cwd=checkout, env={"PYTHONPATH": str(checkout)}
        ) as address,
    ):
        yield address, log


@dataclass
class Visitor:
    socket: ClientConnection
    query: str
    page_name: str = ""  # as in the URL, where Explore has none
    page_hash: str = ""
    tau_control: tuple[Element, str] | None = None  # and the fragment that it is in

    def run(self, edit: WidgetState | None = None, fragment: str = "") -> list[Element]:
        """Rerun the page, or the edited fragment, and return the elements once all have arrived."""
        request = BackMsg()
        request.rerun_script.query_string = self.query
        request.rerun_script.page_name = self.page_name
        request.rerun_script.page_script_hash = self.page_hash
        request.rerun_script.widget_states.widgets.extend([edit] if edit else [])
        request.rerun_script.fragment_id = fragment
        self.socket.send(request.SerializeToString())
        elements = []
        while True:
            message = ForwardMsg.FromString(self.socket.recv(TIMEOUT, decode=False))
            if message.HasField("page_info_changed"):
                self.query = message.page_info_changed.query_string
            elif message.HasField("navigation"):
                self.page_hash = message.navigation.page_script_hash
            elif message.delta.HasField("new_element"):
                elements.append(element := message.delta.new_element)
                if element.HasField("slider") or element.bidi_component.id.endswith("-drag"):
                    self.tau_control = element, message.delta.fragment_id
            elif message.HasField("script_finished"):
                return elements

    def move_tau(self, tau: float) -> None:
        """As the release of a drag does, or of the slider in a checkout that has one."""
        element, fragment = self.tau_control
        edit = WidgetState(id=element.slider.id, double_array_value={"data": [tau]})
        if not element.HasField("slider"):
            events = json.dumps([{"event": "tau", "value": tau}])
            name = f"$$STREAMLIT_INTERNAL_KEY_{element.bidi_component.id}__events"
            edit = WidgetState(id=name, json_trigger_value=events)
        assert of_kind(self.run(edit, fragment), "alert"), "there is no verdict"
        assert f"tau={tau}" in self.query, "it had no effect"

    def open(self) -> list[Element]:
        """Rerun, as the page itself would, until no work shows progress."""
        deadline = time.monotonic() + TIMEOUT
        while of_kind(elements := self.run(), "progress") and time.monotonic() < deadline:
            time.sleep(0.5)
        return elements


@contextmanager
def visiting(address: str, query: str = "") -> Iterator[Visitor]:
    url = address.replace("http", "ws") + "/_stcore/stream"
    with connect(url, max_size=None, proxy=None, open_timeout=TIMEOUT) as socket:
        yield Visitor(socket, query)


def of_kind(elements: list[Element], kind: str) -> list[Element]:
    return [element for element in elements if element.WhichOneof("type") == kind]
