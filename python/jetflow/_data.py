"""Describes the user's arrays to the library, which reads them in place. Nothing here imports their packages."""
import os
import re
import sys
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._wording import UserError


class Array(NamedTuple):
    name: str
    type: str
    elements: NDArray[Any]
    axes: tuple[str, ...]
    is_auxiliary: bool


class Lent(NamedTuple):
    name: str
    format: str
    is_table: bool
    arrays: list[Array]


class Roles(NamedTuple):
    """The texts of the keywords that choose variables."""

    coordinates: list[str]
    dependent: list[str]
    labels: list[str]
    has_axes: bool


def _is(value: object, package: str, *classes: str) -> bool:
    """An object of a package can exist only once that has been imported."""
    return isinstance(value, tuple(getattr(sys.modules.get(package), name, ()) for name in classes))


def _is_named(name: object, entries: list[str]) -> bool:
    """Whether an entry such as "t=time" or "log(Ra)" uses the name, which may be typed in any case."""
    return any(re.search(rf"(?<!\w){re.escape(str(name))}(?!\w| *=)", entry, re.I) for entry in entries)


def _from_objects(objects: NDArray[Any]) -> NDArray[Any]:
    """Text, or numbers, with None and its like as missing values. Anything else stays as it is."""
    pandas = sys.modules.get("pandas")
    is_missing = pandas.isna(objects) if pandas else np.equal(objects, np.array(None)) | (objects != objects)
    if all(isinstance(item, str) for item in objects[~is_missing]):
        return np.where(is_missing, "", objects).astype(str)
    try:
        return np.where(is_missing, np.nan, objects).astype(float)
    except (TypeError, ValueError):
        return objects


def _as_numpy(name: str, values: Any) -> NDArray[Any]:
    if getattr(getattr(values, "dtype", None), "tz", None):
        values = getattr(values, "dt", values).tz_convert(None)
    if np.ma.is_masked(values):  # type: ignore[no-untyped-call]
        values = values.astype(np.result_type(values, np.float16)).filled(np.nan)
    if isinstance(values, Mapping):
        return np.array(None)
    try:
        array = np.asarray(values)
    except (TypeError, ValueError, RuntimeError) as error:
        raise UserError(f'"{name}" is no array: {error}') from error
    return _from_objects(array.astype(object, copy=False)) if array.dtype.kind in "OT" and array.ndim else array


def _arrays(name: object, values: Any, is_auxiliary: bool = False) -> list[Array]:
    """One array, or one for each field of a record."""
    name = str(name)
    array = _as_numpy(name, values)
    if array.dtype.names:
        return [part for key in array.dtype.names for part in _arrays(f"{name}/{key}".lstrip("/"), array[key])]
    axes = tuple(map(str, values.dims)) if _is(values, "xarray", "DataArray", "Variable") else ()
    kind = array.dtype.kind
    if kind not in "biufcmMSU" or array.itemsize == 0:
        return [Array(name, "|O", np.broadcast_to(np.int8(0), array.shape), axes, is_auxiliary)]
    # The buffer protocol knows no dates.
    return [Array(name, array.dtype.str, array.view("i8") if kind in "mM" else array, axes, is_auxiliary)]


def _frame_arrays(frame: Any) -> list[Array]:
    """A named index can be chosen like a column."""
    index = [array for level, name in enumerate(frame.index.names) if name is not None and name not in frame.columns
             for array in _arrays(name, frame.index.get_level_values(level), is_auxiliary=True)]
    return index + [array for name, column in frame.items() for array in _arrays(name, column)]


def _as_dataset(data: Any) -> Any:
    return data.to_dataset(name="u" if data.name is None else data.name) if _is(data, "xarray", "DataArray") else data


def _dataset_arrays(dataset: Any, roles: Roles) -> list[Array]:
    """The dimensions along which no chosen coordinate runs go first, where the library takes them to number runs."""
    variables = dataset.variables
    spanned = {axis for name in variables if _is_named(name, roles.coordinates) for axis in variables[name].dims}
    arrays = []
    for name, variable in variables.items():
        if not roles.has_axes:
            variable = variable.transpose(*sorted(variable.dims, key=spanned.__contains__))
        arrays += _arrays(name, variable, is_auxiliary=name in dataset.coords)
    return arrays


def _mesh_columns(mesh: Any, roles: Roles) -> tuple[NDArray[Any], dict[str, NDArray[Any]]]:
    """The points and their data, or the centres of the cells if it is their data that are wanted."""
    def is_wanted(fields: Mapping[str, Any]) -> bool:
        return any(_is_named(f"{name}{part}", roles.dependent) for name in fields for part in ("", 1, 2, 3))

    if is_wanted(mesh.point_data) or (not is_wanted(mesh.cell_data) and mesh.point_data) or not mesh.cell_data:
        return mesh.points, mesh.point_data
    centres = np.concatenate([mesh.points[block.data].mean(axis=1) for block in mesh.cells])
    return centres, {name: np.concatenate(blocks) for name, blocks in mesh.cell_data.items()}


def _mesh_arrays(mesh: Any, roles: Roles) -> list[Array]:
    """The coordinates are x, y and z, and a vector U becomes U1, U2 and U3."""
    points, fields = _mesh_columns(mesh, roles)
    arrays = [array for name, column in zip("xyz", points.T) if name not in fields
              for array in _arrays(name, column, is_auxiliary=True)]
    for name, values in fields.items():
        parts = np.reshape(values, (len(points), -1)).T
        for number, part in enumerate(parts, 1):
            # Formats pad plane vectors with zeros, and keep their own tags under names like gmsh:physical.
            is_auxiliary = ":" in name or (len(parts) > 1 and not part.any())
            arrays += _arrays(f"{name}{number}" if len(parts) > 1 else name, part, is_auxiliary)
    return arrays


def _lent(name: str, data: Any, roles: Roles) -> Lent:
    if _is(data, "pandas", "Series"):
        data = data.to_frame("u" if data.name is None else data.name)
    if _is(data, "pandas", "DataFrame"):
        has_names = not _is(data.columns, "pandas", "RangeIndex")
        return Lent(name, "DataFrame", has_names, _frame_arrays(data) if has_names else _arrays("", data.to_numpy()))
    if _is(data, "xarray", "Dataset"):
        return Lent(name, "xarray object", False, _dataset_arrays(data, roles))
    if _is(data, "meshio", "Mesh"):
        return Lent(name, "mesh", True, _mesh_arrays(data, roles))
    if isinstance(data, Mapping):
        return Lent(name, "dict", False, [array for key in data for array in _arrays(key, data[key])])
    if isinstance(data, np.ndarray):
        return Lent(name, "array", False, _arrays("", data))
    raise UserError(f"{name} is of type {type(data).__name__}, but must be a path, a dict of arrays, an array, a "
                    "DataFrame, an xarray object or a meshio mesh, or a list of these with one for each run")


def _evident_independent(data: Any, roles: Roles) -> list[str]:
    """The axes of a mesh, or an xarray object's dimensions with real or time coordinates.

    Whole numbers may be a coordinate or may number runs, so with them nothing is evident.
    """
    if _is(data, "meshio", "Mesh"):
        return [name for name, column in zip("xyz", data.points.T) if (column != column[:1]).any()]
    if not _is(data, "xarray", "Dataset"):
        return []
    variables = data.variables
    fields = [name for name in data.data_vars if _is_named(name, roles.dependent)] or data.data_vars
    axes = max((variables[name].dims for name in fields), key=len, default=())
    kinds = {str(axis): variables[axis].dtype.kind for axis in axes if axis in variables and variables[axis].size > 1
             and not _is_named(axis, roles.coordinates + roles.labels)}
    return [] if {"i", "u"} & {*kinds.values()} else [axis for axis, kind in kinds.items() if kind in "fmM"]


def lend(data: Any, settings: Mapping[str, list[str]]) -> tuple[list[str], list[Lent], dict[str, list[str]]]:
    """The value of the parameter `data`, what stands behind its names that are no files, and the settings implied."""
    is_list = isinstance(data, (list, tuple))
    runs = [_as_dataset(item) for item in (data if is_list else [data])]
    if not runs:
        raise UserError("`data` is an empty list")
    roles = Roles(settings.get("independent", []) + settings.get("parameters", []), settings.get("dependent", []),
                  settings.get("by", []), "axes" in settings)
    evident = [] if {"independent", "dimension"} & settings.keys() else _evident_independent(runs[0], roles)
    roles.coordinates.extend(evident)
    names, lent = [], []
    for number, item in enumerate(runs):
        if isinstance(item, (str, bytes, os.PathLike)):
            names.append(os.fsdecode(item))
        else:
            names.append(f"<data[{number}]>" if is_list else "<data>")
            lent.append(_lent(names[-1], item, roles))
    return names, lent, {"independent": evident} if evident else {}


def _columns_by_name(variables: tuple[str, ...], source: Any) -> list[Any]:
    if _is(source, "pandas", "DataFrame"):
        source = {array.name: array.elements.view(array.type) for array in _frame_arrays(source) if array.type != "|O"}
    source = _as_dataset(source)
    if missing := [name for name in variables if name not in source]:
        raise UserError(f"the generator acts on {', '.join(variables)}, but there is no {', '.join(missing)}")
    return [source[name] for name in variables]


def broadcast_variables(variables: tuple[str, ...], arrays: tuple[Any, ...], named: Mapping[str, Any]
                        ) -> tuple[tuple[str, ...] | None, tuple[int, ...], NDArray[np.float64]]:
    """The names, if the arrays had them; their common shape; and a copy with a row for each point."""
    is_container = len(arrays) == 1 and (isinstance(arrays[0], Mapping) or _is(arrays[0], "pandas", "DataFrame")
                                         or _is(arrays[0], "xarray", "DataArray"))
    has_names = bool(named or is_container)
    if (arrays and named) or set(named) - set(variables) or not (has_names or len(arrays) == len(variables)):
        raise UserError(f"give an array for each of {', '.join(variables)}: in this order, or by name")
    columns = _columns_by_name(variables, named or arrays[0]) if has_names else list(arrays)
    if all(_is(column, "xarray", "DataArray") for column in columns):
        # Backwards, so that the dimensions keep the order that they have in the field.
        columns = sys.modules["xarray"].broadcast(*columns[::-1])[::-1]
    columns = [_as_numpy(name, column) for name, column in zip(variables, columns)]
    for name, column in zip(variables, columns):
        if column.dtype.kind not in "iuf":
            raise UserError(f"{name} is of type {column.dtype}, but must hold real numbers")
    shapes = ", ".join(f"{name} {column.shape}" for name, column in zip(variables, columns))
    misfit = UserError(f"the shapes do not fit together: {shapes}; give each coordinate its own axis, as in t[:, None]")
    # On a square grid NumPy would lay all coordinate vectors along the last axis, without complaint.
    if sum(column.ndim == 1 for column in columns) > 1 and any(column.ndim > 1 for column in columns):
        raise misfit
    try:
        columns = list(np.broadcast_arrays(*columns))
    except ValueError:
        raise misfit from None
    points = np.empty((*columns[0].shape, len(variables)))
    for position, column in enumerate(columns):
        points[..., position] = column
    return variables if has_names else None, columns[0].shape, points.reshape(-1, len(variables))
