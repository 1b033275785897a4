"""Saving a surface as NetCDF or CSV, and reading it back."""

import csv
import io
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from lfjax._core.errors import InputError, import_extra
from lfjax._core.files import atomic_path, check_writable
from lfjax._core.grid import AXES, Grid
from lfjax._core.text import plain
from lfjax._core.version import __version__
from lfjax._search.surfaces import Cells, Surface

FORMAT = 1
_COLUMNS = (*AXES, "t_anchor", "score")
_ABOUT = "lfjax_surface"
_ROWS_AT_ONCE = 100_000


def check_target(path: str | os.PathLike[str]) -> Path:
    """Refuse, before a long sweep, a file that its surface could not be saved in."""
    target = check_writable(path)
    if target.suffix.lower() not in (".nc", ".csv"):
        raise InputError(f"{target} ends in {target.suffix!r}; expected .nc, for NetCDF, or .csv.")
    if target.suffix.lower() == ".nc":
        _xarray()
    return target


def write_surface(surface: Surface, path: str | os.PathLike[str]) -> None:
    """Save a surface, with its method, options and unit. An old file stays until the new one is whole.

    Args:
        surface: the result of `lfjax.surface`.
        path: a name that ends in `.nc`, for NetCDF, or in `.csv`. NetCDF needs the `xarray` extra, and
            enough memory for a second copy of the surface.

    Raises:
        MachineError: if the disk is full.

    Example:
        >>> grid = lfjax.Grid(linf=range(40, 61), k=[0.3, 0.4, 0.5, 0.6, 0.7])
        >>> lfjax.write_surface(lfjax.surface(lfjax.example("simulated"), grid, "slca"), "slca.csv")
    """
    if not isinstance(surface, Surface):
        raise InputError(f"surface is a {type(surface).__name__}; expected the result of lfjax.surface(...).")
    target = check_target(path)
    about = {"format": FORMAT, "lfjax": __version__, "method": surface.method, "unit": surface.unit}
    about |= {"options": plain(surface.options)}
    with atomic_path(target) as scratch:
        if target.suffix.lower() == ".csv":
            _write_csv(surface, about, scratch)
        else:
            dataset = surface.to_xarray().assign_attrs({"format_version": FORMAT, _ABOUT: json.dumps(about)})
            scratch.write_bytes(_netcdf(dataset))


def read_surface(path: str | os.PathLike[str]) -> Surface:
    """Read a surface that `write_surface` or `lfjax surface` saved, in this release or an earlier one.

    Args:
        path: the NetCDF or CSV file, just as it was saved.

    Returns:
        The surface, with the scores, anchors, options and unit that it had.

    Example:
        >>> grid = lfjax.Grid(linf=range(40, 61), k=[0.3, 0.4, 0.5, 0.6, 0.7])
        >>> lfjax.write_surface(lfjax.surface(lfjax.example("simulated"), grid, "slca"), "slca.csv")
        >>> lfjax.read_surface("slca.csv").score.shape
        (21, 5, 1, 1)
    """
    try:
        with open(path, "rb") as file:
            netcdf = file.read(4) == b"\x89HDF"
        return _read_netcdf(path) if netcdf else _read_csv(path)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (OSError, ValueError, LookupError, TypeError, StopIteration, csv.Error) as error:
        raise InputError(
            f"{path} cannot be read as a surface ({error}); expected a file just as lfjax saved it."
        ) from None


def _xarray() -> Any:
    for module in ("h5netcdf", "h5py"):
        import_extra(module, "xarray", "A NetCDF file (unlike CSV)")
    return import_extra("xarray", "xarray", "A NetCDF file (unlike CSV)")


def _netcdf(dataset: Any) -> bytes:
    """The file's bytes. They are made in memory, because HDF5 crashes the process if a write fails."""
    import h5netcdf

    image = io.BytesIO()
    with h5netcdf.File(image, "w") as file:  # `to_netcdf` of xarray 2024 would write NetCDF 3 here
        dataset.dump_to_store(_xarray().backends.H5NetCDFStore(file, mode="w"))
    return image.getvalue()


def _about(text: str) -> dict[str, Any]:
    about = json.loads(text)
    if about["format"] != FORMAT:
        raise InputError(f"its format is {about['format']!r}; expected {FORMAT}. Upgrade lfjax to read it.")
    return dict(about)


def _surface(about: dict[str, Any], grid: Grid, **cells: Any) -> Surface:
    return Surface(about["method"], grid, about["options"], about["unit"], **cells)


def _cells(grid: Grid, columns: dict[str, np.ndarray]) -> Cells:
    places = []
    for name in AXES:
        position = {value: i for i, value in enumerate(getattr(grid, name).tolist())}
        places.append([position[value] for value in columns[name].tolist()])
    return Cells(np.ravel_multi_index(places, grid.shape), columns["score"], columns["t_anchor"])


def _read_netcdf(path: str | os.PathLike[str]) -> Surface:
    dataset = _xarray().load_dataset(path, engine="h5netcdf")
    about, grid = _about(dataset.attrs[_ABOUT]), Grid(*(dataset[name].values for name in AXES))
    if "top_score" not in dataset:
        return _surface(
            about, grid, _all=tuple(dataset[name].transpose(*AXES).values for name in _COLUMNS[:3:-1])
        )
    flat = dataset[["best_c", "best_wp", "t_anchor", "score"]].stack(pair=AXES[:2])
    pairs = {name: flat[f"best_{name}" if name in AXES[2:] else name].values for name in _COLUMNS}
    top = {name: dataset[f"top_{name}"].values for name in _COLUMNS}
    return _surface(about, grid, _kept=(_cells(grid, top), _cells(grid, pairs)))


def _pieces(surface: Surface) -> Iterator[Cells]:
    if surface.complete:
        score, anchor = surface.score.reshape(-1), surface.t_anchor.reshape(-1)
        for at in range(0, score.size, _ROWS_AT_ONCE):
            index = np.arange(at, min(at + _ROWS_AT_ONCE, score.size))
            yield Cells(index, score[index], anchor[index])
    else:
        yield from (surface.pairs(), surface.kept())


def _write_csv(surface: Surface, about: dict[str, Any], path: Path) -> None:
    grid, dtype = surface.grid, next(_pieces(surface)).score.dtype
    about |= {"shape": grid.shape, "c": grid.c, "wp": grid.wp, "dtype": dtype.name}
    about |= {"kept": None if surface.complete else surface.kept().score.size}
    digits = 9 if dtype == np.float32 else 17
    note = json.dumps(plain(about)).replace('"', '""')
    with open(path, "w", encoding="utf-8", newline="") as file:
        file.write(",".join([*_COLUMNS, _ABOUT]) + "\n")
        for cells in _pieces(surface):
            for *curve, anchor, score in zip(
                *(x.tolist() for x in surface.columns(cells).values()), strict=True
            ):
                last = f'"{note}"' if note else ""
                file.write(f"{','.join(map(repr, curve))},{anchor:.{digits}g},{score:.{digits}g},{last}\n")
                note = ""


def _read_csv(path: str | os.PathLike[str]) -> Surface:
    with open(path, encoding="utf-8-sig") as file:
        header, first = file.readline().strip(), file.readline().strip()
    if header != ",".join([*_COLUMNS, _ABOUT]):
        raise InputError(
            f"its header is {header[:60]!r}; expected {','.join([*_COLUMNS, _ABOUT])}, as lfjax wrote it."
        )
    about = _about(first.split(",", len(_COLUMNS))[-1][1:-1].replace('""', '"'))
    shape, kept = tuple(about["shape"]), about["kept"]
    table = np.loadtxt(
        path, delimiter=",", skiprows=1, usecols=range(6), ndmin=2, comments=None, encoding="utf-8"
    )
    each = shape[2] * shape[3] if kept is None else 1
    rows = shape[0] * shape[1] * each
    if len(table) != rows + (kept or 0):
        raise InputError(
            f"it has {len(table)} rows; expected {rows + (kept or 0)}. Use the file as it was saved."
        )
    columns = dict(zip(_COLUMNS, table.T, strict=True))
    columns |= {name: columns[name].astype(about["dtype"]) for name in _COLUMNS[4:]}
    linf, k = (columns[name][:rows:each].reshape(shape[:2]) for name in AXES[:2])
    grid = Grid(linf[:, 0], k[0], about["c"], about["wp"])
    in_order = np.meshgrid(
        *(getattr(grid, name) for name in AXES[: 2 if kept else 4]), indexing="ij", copy=False
    )
    if any((axis.ravel() != columns[name][:rows]).any() for name, axis in zip(AXES, in_order, strict=False)):
        raise InputError("its rows are not in the grid's order. Use the file as it was saved.")
    if kept is None:
        return _surface(
            about, grid, _all=(columns["score"].reshape(shape), columns["t_anchor"].reshape(shape))
        )
    parts = (
        {name: values[part] for name, values in columns.items()} for part in (slice(rows, None), slice(rows))
    )
    return _surface(about, grid, _kept=tuple(_cells(grid, part) for part in parts))
