"""`lfjax increments`: growth from a file of tags, of lengths at age, or of mean lengths."""

import sys
from typing import Annotated, Any

import typer

from lfjax._cli.growth_tables import print_fits, print_intervals, print_links, print_residuals
from lfjax._cli.options.common import AsJson
from lfjax._cli.options.increments import holding_options, reading_options
from lfjax._cli.options.lists import parse_list
from lfjax._cli.output import print_json, warn
from lfjax._core import checks
from lfjax._core.errors import InputError
from lfjax._core.fish import Ages, Tags
from lfjax._core.text import printable
from lfjax._core.warnings import Caution, coded
from lfjax._jax.cache import use_cache

_METHODS = (
    "For tags: gulland_holt, munro, fabens, appeldoorn, sainsbury, seasonality. For ages: length_at_age, "
    "ford_walford, two_phase, individuals. For means: cohorts, or a fit for tags. Repeatable."
)


@reading_options
@holding_options
def command(
    file: Annotated[str, typer.Argument(help="A file of tags, ages or means; - for standard input.")],
    method: Annotated[list[str] | None, typer.Option(help=_METHODS)] = None,
    *,
    held: dict[str, Any],
    leave_out: Annotated[
        str | None, typer.Option(metavar="3,7", help="Rows to leave out, as --residuals numbers them.")
    ] = None,
    residuals: Annotated[
        bool, typer.Option("--residuals", help="List each fish, and mark outliers.")
    ] = False,
    bootstrap: Annotated[
        int | None, typer.Option(metavar="N", help="Redraw the fish N times, for intervals.")
    ] = None,
    seed: Annotated[int, typer.Option(help="Fixes the bootstrap's draws.")] = 0,
    as_json: AsJson = False,
    reading: dict[str, Any],
) -> None:
    """Estimate growth from tagged fish, lengths at age, or the mean lengths of modes."""
    use_cache()
    from lfjax._io.fish import read_any
    from lfjax._workflows.bootstrap.fish import bootstrap_fish
    from lfjax.increments import _choosing
    from lfjax.increments._results import AgeFit, IncrementFit

    fish: Any = read_any(file, **reading)
    if not isinstance(fish, Tags | Ages) and (leave_out or residuals or bootstrap is not None):
        raise InputError(
            "--leave-out, --residuals and --bootstrap need tags or ages. To drop a mean, clear its cohort."
        )
    dropped = parse_list("--leave-out", leave_out) if leave_out else []
    numbers = [number for number in range(1, len(fish) + 1) if number not in dropped]
    fish = _choosing.leave_out(fish, dropped, first=1) if dropped else fish
    for note in fish.notes:
        print(f"note: {printable(note)}", file=sys.stderr)
    results, failures = {}, {}
    for name, options in _plan(fish, [name.replace("-", "_") for name in method or ()], held).items():
        try:
            results[name] = _run(name, fish, options)
        except InputError as error:
            failures[name] = str(error)
    if not results:
        raise InputError(next(iter(failures.values())))
    curves = {name: fit for name, fit in results.items() if isinstance(fit, IncrementFit | AgeFit)}
    whole = [fit for fit in curves.values() if fit.fitted.size == len(fish)]  # Munro's fit may drop rows
    if (bootstrap is not None and not curves) or (residuals and not whole):
        raise InputError("--bootstrap and --residuals need one curve through all the fish. Add a --method.")
    boots = (
        {} if bootstrap is None else {n: bootstrap_fish(curves[n], n=bootstrap, seed=seed) for n in curves}
    )
    warnings = [coded(w).reworded(f"{n}: {w}") for n, fit in (results | boots).items() for w in fit.warnings]
    warnings += [Caution(f"{name} failed: {text}", "method_failed") for name, text in failures.items()]
    if as_json:
        found: dict[str, Any] = {
            "fits": {name: result.to_dict() for name, result in results.items()},
            "failed": failures,
        }
        if boots:
            found["bootstrap"] = {name: boot.to_dict() for name, boot in boots.items()}
        if residuals:
            listed = {"rows": numbers, "values": whole[-1].residuals, "method": whole[-1].method}
            found["residuals"] = listed | {"outliers": [numbers[row] for row in whole[-1].outliers]}
        print_json({**found, "notes": fish.notes})
    else:
        if residuals:
            print_residuals(whole[-1], numbers)
            print()
        _print(results)
        if boots:
            print()
            print_intervals(boots)
    warn(warnings)


def _plan(fish: Any, names: list[str], held: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Each method to run, with the options that it takes. An option that none takes is refused."""
    from lfjax.increments._by_name import AGE_METHODS, TAG_METHODS, options_of
    from lfjax.modes._links import FITS

    if isinstance(fish, Tags):
        seasonal = held.keys() & {"seasonal", "c", "wp"}
        kind, known = "tags", [*TAG_METHODS, "seasonality"]
        usual = ["appeldoorn"] if seasonal else ["gulland_holt", "munro", "fabens"]
    elif isinstance(fish, Ages):
        kind, known, usual = "ages", list(AGE_METHODS), ["length_at_age"]
    else:
        kind, known, usual = "means", list(FITS), ["cohorts"]
    plan = {}
    for name in names or usual:
        checks.choice(f"--method, for a file of {kind},", name, known)
        takes = options_of("appeldoorn" if name == "cohorts" else name)
        if kind == "means":
            takes &= options_of("appeldoorn")
        shared = held.keys() & {"linf", "k"}  # these define the curve, so no method may ignore them
        if names or shared <= takes:
            plan[name] = {option: value for option, value in held.items() if option in takes | shared}
    for option in held.keys() - {option for options in plan.values() for option in options}:
        flag = "phase-width" if option == "width" else option.replace("_", "-")
        raise InputError(
            f"--{flag} does not apply to {' or '.join(plan)}. Leave it out, or choose a --method."
        )
    return plan


def _run(name: Any, fish: Any, options: dict[str, Any]) -> Any:
    from lfjax.increments._by_name import fit_named
    from lfjax.modes._links import link

    return (
        fit_named(name, fish, **options) if isinstance(fish, Tags | Ages) else link(fish, fit=name, **options)
    )


def _print(results: dict[str, Any]) -> None:
    from lfjax.increments import IndividualFits, Seasonality

    curves = {name: result for name, result in results.items() if hasattr(result, "params")}
    if curves:
        print_fits(curves)
    for place, name in enumerate([name for name in results if name not in curves], len(curves)):
        result = results[name]
        print(end="\n" * bool(place))
        if isinstance(result, Seasonality):
            print(f"Seasons: C at least {result.c:.2f}, WP {result.wp:.2f}, p = {result.p_value:.3f}")
        elif isinstance(result, IndividualFits):
            print_fits(result.fits, "individual")
            linf, k = (f"{result.mean[name]:.4g} (CV {result.cv[name]:.1%})" for name in ("linf", "k"))
            print(f"\nMean Linf {linf}, mean K {k}; their correlation is {result.correlation:.2f}.")
        else:
            print_links(result)
