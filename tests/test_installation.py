"""The wheel, beside a project that has its own `app.py`, `callbacks.py` and `layouts/`."""

import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

from benchmarks.visitor import Visitor
from scripts.drive import ROOT, fetch, free_port, serve


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    builder = WheelBuilder(str(ROOT))
    (built,) = builder.build(directory=str(tmp_path_factory.mktemp("dist")), versions=["standard"])
    return built


@pytest.fixture(scope="module")
def python(wheel, tmp_path_factory):
    """An environment with the wheel and this one's libraries, but not its view of the checkout."""
    home = tmp_path_factory.mktemp("environment")
    venv.create(home)
    python = Path(sysconfig.get_path("scripts", "venv", {"base": home}), "python")
    pip = [sys.executable, "-m", "pip", "--python", python, "install", "--quiet"]
    subprocess.run([*pip, "--no-deps", "--no-index", wheel], check=True)
    libraries = Path(sysconfig.get_path("purelib", "venv", {"base": home}), "libraries.pth")
    libraries.write_text(sysconfig.get_path("purelib"))
    return python


@pytest.fixture
def project(tmp_path):
    (tmp_path / "layouts").mkdir()
    for name in ("app.py", "callbacks.py", "layouts/home.py"):
        (tmp_path / name).write_text("MINE = True\n")
    return tmp_path


def assert_serves(server):
    assert fetch(f"{server.url}/assets/logo.svg").status == 200
    visitor = Visitor(server.url)
    assert "rate" in visitor.ask("explore", query="")["props"]
    assert "sweep-plot" in visitor.ask("sweep", query="sweep_points=2")["props"]


def test_the_wheel_has_no_common_name_at_the_top_but_app(wheel):
    names = {name.split("/")[0] for name in zipfile.ZipFile(wheel).namelist()}
    assert {name for name in names if "dist-info" not in name} == {
        "app.py",
        "mcrx_core",
        "mcrx_server",
    }


def test_a_project_imports_its_own_modules_and_mcrx_together(python, project):
    script = (
        "import mcrx_server.application, app, callbacks, layouts.home;"
        "assert app.MINE and callbacks.MINE and layouts.home.MINE"
    )
    subprocess.run([python, "-c", script], cwd=project, check=True)


def test_the_command_serves_from_inside_such_a_project(python, project):
    port = free_port()
    command = [python.with_name("mcrx"), "--no-browser", "--port", str(port)]
    with serve(command, port, cwd=project, PYTHONPATH=str(project)) as server:
        assert_serves(server)


def test_gunicorn_finds_the_installed_app(python, project):
    (project / "app.py").unlink()
    port = free_port()
    command = [python, "-m", "gunicorn", "-b", f"127.0.0.1:{port}", "app:server"]
    with serve(command, port, cwd=project) as server:
        assert_serves(server)


@pytest.mark.parametrize(
    ("flags", "address"),
    [
        ([], "127.0.0.1:8000"),
        (["-c", "python:mcrx_server.gunicorn_settings"], "0.0.0.0:8050"),
        (["-c", "python:callbacks.hosting.gunicorn_settings"], "0.0.0.0:8050"),  # release 0.1's
    ],
)
def test_gunicorn_gets_the_settings_in_a_checkout(flags, address, monkeypatch):
    monkeypatch.delenv("PORT", raising=False)
    command = [sys.executable, "-m", "gunicorn", *flags, "--print-config", "app:server"]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    settings = {line.split()[0]: line.split()[-1] for line in printed.splitlines() if " = " in line}
    assert (settings["worker_class"], settings["limit_request_line"]) == ("gthread", "8190")
    assert settings["bind"] == f"['{address}']"
