"""Full disks, unwritable paths, narrow consoles and unknown memory."""

import ctypes
import errno
import io
import os
import subprocess
import sys
import types
from pathlib import Path

import pytest

import lfjax
from lfjax._cli.main import main
from lfjax._parallel import memory
from tests.support import ROOT

WRITERS = ["show", "surface", "bootstrap", "sensitivity", "modes", "report"]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_full_disk_is_one_message_and_keeps_the_old_netcdf_file(tmp_path):
    (out := tmp_path / "out").mkdir()
    (out / "o.nc").write_text("old")
    limited = "import resource as r, lfjax.__main__ as m; r.setrlimit(r.RLIMIT_FSIZE, (3000, 3000)); m.main()"
    flags = f"surface --example simulated --method slca --linf 40:60 --k 0.3:1 --out {out / 'o.nc'}"
    env = {name: value for name, value in os.environ.items() if not name.startswith("JAX_")}
    env |= {"LFJAX_CACHE": str(tmp_path / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
    ended = subprocess.run(
        [sys.executable, "-c", limited, *flags.split()], cwd=ROOT, env=env, capture_output=True, text=True
    )
    assert (ended.returncode, ended.stderr.count("\n")) == (1, 1), ended.stderr
    assert ended.stderr.startswith("error: Could not write")
    assert "Peak" in ended.stdout
    assert {path.name: path.read_text() for path in out.iterdir()} == {"o.nc": "old"}


@pytest.mark.parametrize("command", WRITERS)
@pytest.mark.parametrize(("number", "status"), [(errno.EACCES, 2), (errno.EROFS, 2), (errno.ENOSPC, 1)])
def test_an_unwritable_out_is_found_before_even_the_table_is_read(
    cli, monkeypatch, tmp_path, command, number, status
):
    def refuse(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(Path, "write_bytes", refuse)
    ended = cli(command, tmp_path / "absent.csv", "--out", tmp_path / "out.csv")
    assert (ended.status, ended.out, ended.err.count("\n")) == (status, "", 1)
    assert os.strerror(number) in ended.err


def test_a_name_as_long_as_the_system_allows_is_written_and_a_longer_one_refused(cli, tmp_path):
    assert cli("show", "--example", "simulated", "--out", tmp_path / f"{'a' * 250}.csv").status == 0
    assert cli("show", "--example", "simulated", "--out", tmp_path / f"{'a' * 300}.csv").status == 2
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize("encoding", ["cp1252", "cp1251", "ascii"])
@pytest.mark.parametrize(
    ("arguments", "status", "expected"),
    [
        ("show Łosoś.csv", 0, r"\u0141oso\u015b"),
        ("show Łuk.csv", 2, r"\u0141uk"),
        ("surface --help", 0, "Linf"),
    ],
)
def test_a_console_without_a_letter_spells_it(
    monkeypatch, tmp_path, simulated, encoding, arguments, status, expected
):
    monkeypatch.chdir(tmp_path)
    lfjax.write(simulated, "Łosoś.csv")
    console = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    with monkeypatch.context() as patch, pytest.raises(SystemExit) as stopped:
        patch.setattr(sys, "stdout", console)
        patch.setattr(sys, "stderr", console)
        main(arguments.split())
    assert (stopped.value.code or 0) == status
    assert expected in console.buffer.getvalue().decode(encoding)


def test_the_memory_of_a_windows_machine_is_known(monkeypatch):
    def fill(pointer):
        """As Windows does: a record of 64 bytes, which states its size, has the total at byte 8."""
        record = ctypes.cast(pointer, ctypes.POINTER(ctypes.c_uint64 * 8)).contents
        record[1] = 123_456 if record[0] == 64 else 0

    system = types.SimpleNamespace(kernel32=types.SimpleNamespace(GlobalMemoryStatusEx=fill))
    with monkeypatch.context() as patch:
        patch.setattr(ctypes, "windll", system, raising=False)
        patch.setattr(sys, "platform", "win32")
        found = memory.installed()
    assert found == 123_456
