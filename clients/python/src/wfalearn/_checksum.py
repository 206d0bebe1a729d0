"""A checksum that was found in frames."""

from typing import Any

from ._automaton import Automaton
from ._client import Client


class Checksum(Automaton):
    """It checks and seals whole frames. Called on the covered bytes, it gives their checksum.

    `corrupt` has the lines that do not agree, and `devices` the lines of each device, if there are several. `open` says
    what the frames leave open, and `report` says all of this as text.
    """

    def __init__(self, message: dict[str, Any], client: Client, session: str) -> None:
        super().__init__(message, client, session)
        findings = client.request("GET", f"/v1/sessions/{session}")["fit"]["result"]
        self.corrupt: list[int] = findings["corrupt"]
        self.devices: list[list[int]] = findings["devices"]
        self.open: list[str] = findings["open"]

    def check(self, frame: bytes) -> bool:
        """Whether every check in `frame` is right, for any device. It asks the server; `export("python")` does not."""
        return self._sealed(frame, 0)["device"] is not None

    def seal(self, frame: bytes, device: int = 0) -> bytes:
        """`frame` with its checks put right."""
        sealed = self._sealed(frame, device)["sealed"]
        if sealed is None:
            raise ValueError(f"a frame of {len(frame)} bytes is too short to have the field")
        return bytes.fromhex(sealed)

    def _sealed(self, frame: bytes, device: int) -> Any:
        body = {"frames": [bytes(frame).hex()], "device": device}
        return self._client.request("POST", f"/v1/sessions/{self.session}/hypothesis/seal", body)["frames"][0]

    def _request(self, method: str, route: str, query: list[str], body: object = None) -> Any:
        """A fit has one result, and no rounds."""
        return self._client.request(method, f"/v1/sessions/{self.session}/{route}?{'&'.join(query)}", body)

    def __repr__(self) -> str:
        return f"<Checksum: {self.report.splitlines()[0]}, {self._backing()}>"
