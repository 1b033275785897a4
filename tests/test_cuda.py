"""Every kernel that the commands call must lower for a GPU. None is needed to check that."""

import jax

from lfjax._jax import traces

RUNS = [
    ["fit", "--example", "simulated", "--seasonal"],
    ["assess", "--example", "simulated", "--m", "0.6"],
    ["modes", "--example", "simulated"],
]


def test_every_kernel_of_the_main_commands_lowers_for_cuda(cli, monkeypatch):
    calls = {}

    def record(function, static, args, keywords):
        key = (function, *(args[i] for i in static))
        calls[key] = (function, static, args, keywords, jax.enable_x64.value)

    monkeypatch.setattr(traces, "find", record)
    assert [cli(*arguments).status for arguments in RUNS] == [0] * len(RUNS)
    assert len(calls) >= 10
    for function, static, args, keywords, x64 in calls.values():
        with jax.enable_x64(x64):
            lowered = (
                jax.jit(function, static_argnums=static)
                .trace(*args, **keywords)
                .lower(lowering_platforms=("cuda",))
            )
        assert "func.func public @main" in lowered.as_text()
