"""`lfjax simulate`."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lfjax._cli.options.common import AsJson
from lfjax._cli.options.simulate import describes_stock
from lfjax._cli.output import print_json, warn
from lfjax._cli.saving import check_csv_targets
from lfjax._core import checks
from lfjax._core.errors import InputError

if TYPE_CHECKING:
    from lfjax.simulate import Stock


def _file(text: str) -> Any:
    return typer.Option(metavar="FILE", help=text)


@describes_stock
def command(
    settings: dict[str, Any],
    out: Annotated[str | None, _file("Write the table here as CSV, and not to standard output.")] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same fish.")] = 0,
    stocks: Annotated[int, typer.Option(help="How many stocks, for `lfjax batch --by stock`.")] = 1,
    tags: Annotated[str | None, _file("Also write tagged and recaptured fish here.")] = None,
    tagged: Annotated[int, typer.Option(help="How many fish to tag.")] = 100,
    ages: Annotated[str | None, _file("Also write lengths at age here.")] = None,
    aged: Annotated[int, typer.Option(help="How many fish to age.")] = 120,
    as_json: AsJson = False,
) -> None:
    """Simulate length frequencies from a stock whose truth is known."""
    from lfjax import simulate
    from lfjax._io.stored import table_writer as writer
    from lfjax._workflows.rows import Rows

    check_csv_targets([out, tags, ages])
    if checks.whole("--stocks", stocks, 1, 100_000) > 1 and (tags or ages):
        raise InputError("--tags and --ages are for one stock. Leave them out, or leave out --stocks.")
    made = [simulate.stock(seed=seed + number, **settings) for number in range(stocks)]
    first = made[0]
    fish = {}
    if tags is not None:
        fish[tags] = Rows(_records(first.tagging(checks.whole("--tagged", tagged, 1))._asdict()))
    if ages is not None:
        fish[ages] = Rows(_records(first.length_at_age(checks.whole("--aged", aged, 1))._asdict()))
    for path, table in fish.items():
        table.to_csv(path)
    if stocks > 1 and (out is not None or not as_json):
        Rows(_long(made)).to_csv(sys.stdout if out is None else out)
    elif out is not None:
        writer.write(first.data, out)
    elif not as_json:
        sys.stdout.write(writer.csv_text(first.data))
    if as_json:
        results = [stock.to_dict() for stock in made]
        print_json({"stocks": results} if stocks > 1 else results[0])
    else:
        truth = ", ".join(f"{name} {value:.4g}" for name, value in first.truth.items())
        print(f"truth: {truth}", file=sys.stderr)
    warn(dict.fromkeys(warning for stock in made for warning in stock.warnings))


def _records(columns: Mapping[str, Any]) -> Iterator[dict[str, float]]:
    for values in zip(*(column.tolist() for column in columns.values()), strict=True):
        yield dict(zip(columns, values, strict=True))


def _long(stocks: Sequence["Stock"]) -> Iterator[dict[str, Any]]:
    digits = len(str(stocks[-1].seed))
    for stock in stocks:
        data, name = stock.data, f"seed{stock.seed:0{digits}d}"
        lengths = [float(f"{length:.12g}") for length in data.midlengths]
        for date, counts in zip(data.labels, data.counts, strict=True):
            for length, count in zip(lengths, counts, strict=True):
                yield {"stock": name, "date": date, f"length ({data.unit})": length, "count": int(count)}
