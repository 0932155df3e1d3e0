from collections.abc import Mapping, Sequence
from typing import Any

from numpy.typing import NDArray

_Settings = Mapping[str, bytes | list[bytes]]
_Array = tuple[str, str, NDArray[Any], Sequence[str], bool]

version: str


class Fault(Exception):
    ...


class Parameter:
    name: str
    help: str
    default: str | list[str] | None
    is_switch: bool
    choices: list[str]


def parameters_of(pipeline: bytes, settings: _Settings, /) -> list[Parameter]: ...


class Output:
    text: str
    warnings: list[str]
    facts: dict[str, str | float]


class Run:
    views: list[str]
    def __init__(self, pipeline: bytes, settings: _Settings, plugins: list[bytes], threads: int, command: bytes, /): ...
    def execute(self, data: Sequence[tuple[str, str, bool, Sequence[_Array]]], /) -> Output: ...
    def render(self, view: str, /) -> Output: ...
    def stop(self) -> None: ...
    def progress(self) -> tuple[float, str]: ...


class Field:
    text: str
    def __init__(self, generator_json: str, variables: Sequence[str], /): ...
    def evaluate(self, points: NDArray[Any], /) -> None: ...
    def flow(self, points: NDArray[Any], amount: float, /) -> None: ...
    def stop(self) -> None: ...
