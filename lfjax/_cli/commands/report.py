"""`lfjax report`: growth, mortality and yield, with figures, as one HTML file."""

import shlex
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lfjax._cli.commands.assess import GivenGrowth, Replicates, given_growth
from lfjax._cli.options.assess import assess_options
from lfjax._cli.options.common import AllWarnings
from lfjax._cli.options.fit import METHODS, Settings, fit_options
from lfjax._cli.options.priors import NoPriors, TaxonName, animal_keywords, with_estimate
from lfjax._cli.options.source import reads_account
from lfjax._cli.output import count_unshown, progress_bar, warn
from lfjax._core.errors import InputError
from lfjax._core.table import checked_table
from lfjax._core.text import printable
from lfjax._jax.cache import use_cache

if TYPE_CHECKING:
    from lfjax._io.assembly.account import Reading

Methods = Annotated[
    list[str] | None,
    typer.Option(
        "--method",
        help=f"estimate, {', '.join(METHODS)}. May be repeated; all by default. The answer rests on the "
        "estimate if it is among them.",
    ),
]


@reads_account
@fit_options
@assess_options
def command(
    *,
    context: typer.Context,
    reading: "Reading",
    out: Annotated[str, typer.Option(metavar="FILE", help="The HTML file to write.")] = "report.html",
    title: Annotated[str | None, typer.Option(help="The page's title.")] = None,
    method: Methods = None,
    growth: GivenGrowth = None,
    bootstrap: Replicates = None,
    taxon: TaxonName = None,
    no_priors: NoPriors = False,
    all_warnings: AllWarnings = False,
    steps: dict[str, Any],
    settings: Settings,
) -> None:
    """Write growth, status, mortality and yield, with figures and an explorer, as one HTML file."""
    checked_table(reading.data)
    use_cache()
    from lfjax._report import findings, page

    target = page.check_target(out)
    animal = animal_keywords(taxon=taxon, no_priors=no_priors)
    fitted = bool(settings.given or bootstrap or method or animal)
    given = None if growth is None else given_growth(growth, fitted)
    methods = _keywords(method, settings, animal)
    with progress_bar("Fitting and assessing (the first run compiles)") as progress:
        found = findings.find(
            reading,
            methods,
            skip=not method,
            growth=given,
            replicates=bootstrap,
            steps=steps,
            progress=progress,
        )
        page.write(found, target, title, _command_line(context))
    print(f"Wrote {printable(out)}")
    leading = [*(found.lacking[:1] if found.status is None else ()), *found.leading_warnings][:3]
    rest = [text for text in (*found.warnings, *found.lacking) if text not in leading]
    warn([*leading, *rest] if all_warnings else leading)
    count_unshown(0 if all_warnings else len(rest))


def _keywords(
    names: list[str] | None, settings: Settings, animal: dict[str, Any]
) -> dict[str, dict[str, Any]]:
    """The keywords of each method that was named; by default, of the estimate and all the others."""
    from lfjax._workflows import registry
    from lfjax._workflows.estimate.method import METHOD as ESTIMATE

    others = [name for name in names or METHODS if registry.resolve(name) is not ESTIMATE]
    if others != names:
        return with_estimate(settings, others, animal)
    if animal:
        raise InputError(
            "--taxon and --no-priors are for the estimate. Add --method estimate, or leave them out."
        )
    return settings.for_methods(others)


def _command_line(context: typer.Context) -> str:
    """This command as it could be typed again, quoted for a POSIX shell."""
    words = ["lfjax", "report"]
    for parameter in context.command.params:
        value = context.params.get(parameter.name or "")
        if value is None or value == parameter.default:
            continue
        if parameter.param_type_name == "argument":
            words.append(f"./{value}" if value.startswith("-") and value != "-" else value)
        elif isinstance(value, bool):
            words.append((parameter.opts if value else parameter.secondary_opts)[0])
        else:
            for item in value if isinstance(value, list | tuple) else [value]:
                words += [parameter.opts[0], str(item)]
    return shlex.join(words)
