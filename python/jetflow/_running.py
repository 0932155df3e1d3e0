"""One call of a pipeline, from keywords to a result."""
import io
import json
import os
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _data, _native
from ._results import Result, read_result
from ._settings import Settings, as_flags, encoded, items_of, matched, settings_of
from ._waiting import ProgressCallback, interruptibly, progress_display
from ._wording import KeywordError, UserError, keyword_of, user_errors, warn

Table = dict[str, NDArray[Any]]
Pipeline = str | os.PathLike[str] | Mapping[str, Any]


def _anchored(part: Any, key: str = "") -> Any:
    """A pipeline's JSON with the files that it names in the working directory given by their whole paths."""
    if isinstance(part, Mapping):
        return {name: _anchored(value, name) for name, value in part.items()}
    if isinstance(part, (list, tuple)):
        return [_anchored(item, key) for item in part]
    if not isinstance(part, (str, os.PathLike)):
        return part.item() if isinstance(part, np.generic) else part
    text = os.fspath(part).replace("${here}", os.getcwd())
    endings = {"include": [""] if "." in text else [], "plugins": ["", ".so"]}.get(key, [])
    return os.path.abspath(text) if any(os.path.isfile(text + ending) for ending in endings) else text


def _as_file(name: str, content: str, cleanup: ExitStack) -> str:
    """For an argument that the library reads from a file. Messages call it <name>."""
    path = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="jetflow-argument-")), name)
    path.write_text(content, encoding="utf-8")
    return str(path)


def _pipeline_file(pipeline: Pipeline | None, cleanup: ExitStack) -> str:
    if isinstance(pipeline, (str, os.PathLike)):
        return os.fspath(pipeline)
    if not isinstance(pipeline, Mapping):
        raise UserError(f"`pipeline` is of type {type(pipeline).__name__}, but must be a name, a path or a dict")
    try:
        return _as_file("pipeline.json", json.dumps(_anchored(pipeline), indent=1), cleanup)
    except TypeError as error:
        raise UserError(f"`pipeline` holds more than JSON can: {error}") from None


def _call_text(function: str, settings: Settings) -> str:
    keywords = (f"{keyword_of(name)}={texts[0] if len(texts) == 1 else texts!r}" for name, texts in settings.items())
    return f"jetflow.{function}({', '.join(keywords)})"


def _table(output: Any) -> Table:
    """The columns are views of the npy bytes that the stage has made."""
    content = np.frombuffer(output, np.uint8)
    header = io.BytesIO(content[:4096].tobytes())
    npy: Any = np.lib.format
    npy.read_magic(header)
    shape, _, dtype = npy.read_array_header_1_0(header)
    rows = content[header.tell():].view(dtype).reshape(shape)
    return dict(zip(json.loads(output.facts["columns"]), rows.T))


def _execute(run: _native.Run, lent: list[_data.Lent], symbols: Mapping[str, Any],
             progress: bool | ProgressCallback | None) -> Result | Table:
    view = next((name for name in ("json", "table") if name in run.views), None)
    with progress_display(progress) as show:
        rest, answer = interruptibly(lambda: (run.execute(lent), run.render(view) if view else None), run.stop,
                                     lambda: show(*run.progress()))
    warnings = list(dict.fromkeys([*(answer.warnings if answer else []), *rest.warnings]))
    warn(warnings)
    if view == "table":
        return _table(answer)
    return read_result(run, rest.text, answer.text if answer else None, warnings, symbols)


def call(function: str, shipped: str | None, keywords: dict[str, Any]) -> Any:
    """Runs the pipeline `shipped`, unless the keywords name another."""
    pipeline = keywords.pop("pipeline", None)
    data, threads, progress = (keywords.pop(name, None) for name in ("data", "threads", "progress"))
    plugins = [os.fsencode(plugin) for plugin in items_of(keywords.pop("plugin", None) or [])]
    assignments = keywords.pop("set", None) or {}
    if not isinstance(assignments, Mapping):
        raise KeywordError('`set` takes a dict, as in set={"fit.degree": 6}')
    if threads is not None and not (isinstance(threads, (int, np.integer)) and threads >= 1):
        raise UserError(f"`threads` is {threads!r}, but must be a whole number of at least 1")
    with ExitStack() as cleanup, user_errors(shipped if pipeline is None else None):
        file = _pipeline_file(shipped if pipeline is None else pipeline, cleanup)
        if isinstance(keywords.get("result"), Result):
            keywords["result"] = _as_file("result.json", keywords["result"].to_json(), cleanup)
        settings, symbols = settings_of(keywords)
        assigned = settings_of(assignments)[0]
        names, lent, implied = ([], [], {}) if data is None else _data.lend(data, settings | assigned)
        settings |= {"data": names} if names else {}

        def planned(named: Settings) -> _native.Run:
            return _native.Run(os.fsencode(file), encoded(named), plugins, min(int(threads or 0), os.cpu_count() or 1),
                               os.fsencode(_call_text(function, named)))

        try:
            run = planned(implied | as_flags(settings) | assigned)
        except _native.Fault:
            run = None
        # Asking the pipeline for its names means reading it once more, so only a call that has failed pays for that.
        run = run or planned(matched(function, file, settings, implied, assigned))
        return _execute(run, lent, symbols, progress)
