"""The commands. Their keywords, with the help on each, are read from the pipelines that they run."""
import os
import textwrap
from collections.abc import Callable, Mapping, Sequence
from inspect import Parameter, cleandoc, signature
from typing import Any, TypeVar, cast

from ._generators import Generator
from ._results import Conservation, Reduction, Result, Symmetries, Verification
from ._running import Pipeline, Table, call
from ._wording import in_python_words, keyword_of, shipped_parameters

Function = TypeVar("Function", bound=Callable[..., Any])
Field = str | Generator | Mapping[Any, Any]

COMMON_KEYWORDS = {
    "pipeline": "Another pipeline to run: a shipped one by name, a file or a dict",
    "set": 'A dict that sets parameters, or options by "stage.option"',
    "plugin": "A shared library of stages and readers, or a list of them",
    "threads": "Threads to use, by default all cores; the result is the same",
    "progress": "Whether long work shows a bar, by default in a terminal or notebook; or a function of (share, stage)",
}


def _with_keywords(*pipelines: str) -> Callable[[Function], Function]:
    """Lists the parameters of these pipelines in a function's signature and docstring, for help and completion."""
    def document(function: Function) -> Function:
        declared = signature(function)
        *own, rest = declared.parameters.values()
        helps = {keyword_of(name): in_python_words(parameter.help)
                 for name, parameter in shipped_parameters(*pipelines).items()} | COMMON_KEYWORDS
        helps = {name: text for name, text in helps.items() if name not in declared.parameters}
        added = [Parameter(name, Parameter.KEYWORD_ONLY, default=None) for name in helps]
        setattr(function, "__signature__", declared.replace(parameters=[*own, *added, rest]))
        entries = (textwrap.fill(f"{name}: {text}", 100, initial_indent=" " * 4, subsequent_indent=" " * 8)
                   for name, text in helps.items())
        function.__doc__ = "\n".join([cleandoc(function.__doc__ or ""), "", "Keywords:", *entries])
        return function

    return document


@_with_keywords("default", "of-equation")
def discover(data: Any, **options: Any) -> Symmetries:
    """Finds the symmetries of sampled solutions or, with of="equation", of the equation behind them.

    `data` is a path, a dict of arrays, an array, a DataFrame, an xarray object or a meshio mesh. A list of these is
    several solutions.
    """
    return cast(Symmetries, call("discover", "default", {"data": data, **options}))


@_with_keywords("equation")
def equation(equation: Any, **options: Any) -> Symmetries:
    """Finds the symmetries of a known equation: text such as "u_t = u_xx", a SymPy equation, or a list of either."""
    return cast(Symmetries, call("equation", "equation", {"equation": equation, **options}))


@_with_keywords("collapse")
def collapse(data: Any, **options: Any) -> Symmetries:
    """Finds the scaling exponents, critical points and collapsed curve of a table. `data` is as for `discover`."""
    return cast(Symmetries, call("collapse", "collapse", {"data": data, **options}))


@_with_keywords("verify")
def verify(data: Any, generator: Field | Sequence[Field], **options: Any) -> Verification:
    """Tests whether fields are symmetries of the sampled solutions. `data` is as for `discover`.

    A field is text such as "2*t*d_t + x*d_x", a Generator, or a dict from each direction to its component.
    """
    return cast(Verification, call("verify", "verify", {"data": data, "generator": generator, **options}))


@_with_keywords("transform")
def transform(data: Any, generator: Field | Sequence[Field] | None = None, *,
              result: Symmetries | str | os.PathLike[str] | None = None, **options: Any) -> Table:
    """Moves data along the flows of fields, given as for `verify`, or along each generator of `result`.

    Returns a dict of columns, with a copy of the data for each field and `amount`. Where there are several solutions,
    the column "run" numbers them.
    """
    keywords = {"data": data, "generator": generator, "result": result, **options}
    return cast(Table, call("transform", "transform", keywords))


@_with_keywords("conserve")
def conserve(data: Any = None, *, equation: Any = None, **options: Any) -> Conservation:
    """Finds the conservation laws of the equation behind `data`, or of an `equation` in text or SymPy."""
    return cast(Conservation, call("conserve", "conserve", {"data": data, "equation": equation, **options}))


@_with_keywords("reduce")
def reduce(equation: Any = None, generator: Field | None = None, *,
           result: Symmetries | str | os.PathLike[str] | None = None, **options: Any) -> Reduction:
    """Finds the equation that the invariant solutions of a symmetry obey.

    The equation is given as for `equation`, or is that of `result`. The generator is given as for `verify`.
    """
    # The reduction is exact, so it takes a generator's tidy reading, and not its measured digits.
    field = generator.text if isinstance(generator, Generator) else generator
    keywords = {"equation": equation, "generator": field, "result": result, **options}
    return cast(Reduction, call("reduce", "reduce", keywords))


@_with_keywords("inspect")
def inspect(data: Any, **options: Any) -> Result:
    """Lists the variables in `data`, and suggests a call that reads them."""
    return cast(Result, call("inspect", "inspect", {"data": data, **options}))


@_with_keywords()
def run(pipeline: Pipeline, data: Any = None, **options: Any) -> Any:
    """Runs any pipeline: a shipped one by name, a file, or a dict. Each of its parameters is a keyword.

    Returns what the command would that ends in the same stage: Symmetries, another kind of Result, or columns.
    """
    return call("run", None, {"pipeline": pipeline, "data": data, **options})
