import base64
import gzip
import json
import os
import re
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from dash import html

import app
from mcrx_core.patch_files import MAX_FILE_BYTES
from mcrx_server.background import BackgroundProcess, BusyError, OverrunError
from mcrx_server.gunicorn_settings import available_cpus
from mcrx_server.http import LINK_LIMIT, MAX_REQUEST_BYTES
from mcrx_server.lane_route import encode
from mcrx_server.quick import QuickQueue
from mcrx_server.workload import dispatch, looks_heavy
from scripts.drive import fetch, free_port, serve
from tests.lanes import BY_NAME

GZIP = {"Accept-Encoding": "gzip"}


@pytest.fixture(scope="module")
def client():
    return app.server.test_client()


def linked(page):
    return re.findall(r'(?:src|href)="(?!data:)([^"]+)"', page.text)


def test_the_page_has_a_policy_and_no_debugging(client):
    policy = client.get("/").headers["Content-Security-Policy"]
    scripts = next(rule for rule in policy.split("; ") if rule.startswith("script-src"))
    assert "default-src 'self'" in policy and "unsafe" not in scripts
    assert not app.server.debug and '"ui":false' in client.get("/").text
    assert client.get("/healthz").status_code == 200


def test_files_are_compressed_and_then_cached(client):
    for path in [*linked(client.get("/")), "/_dash-layout"]:
        packed, plain = client.get(path, headers=GZIP), client.get(path)
        assert packed.status_code == 200 and gzip.decompress(packed.data) == plain.data
        assert (
            client.get(path, headers={"If-None-Match": packed.headers["ETag"]}).status_code == 304
        )
        assert path.endswith("layout") or "max-age" in packed.headers["Cache-Control"]


def test_a_request_is_limited_in_size_but_holds_the_largest_file(client):
    body = b" " * (MAX_REQUEST_BYTES + 1)
    response = client.post("/_lane/explore", data=body, content_type="application/json")
    assert response.status_code == 413 and MAX_REQUEST_BYTES > 4 / 3 * MAX_FILE_BYTES + 800_000


@pytest.mark.parametrize("body", ["", "[]", "{}", '{"output": "nothing.data"}', '{"output": []}'])
def test_a_request_that_is_no_callback_is_refused_plainly(client, body):
    response = client.post("/_dash-update-component", data=body, content_type="application/json")
    assert response.status_code == 400 and "Traceback" not in response.text


def test_a_lane_answers_compressed_and_says_how_long_it_took(client):
    response = client.post("/_lane/explore", json={"query": "k_d=1"}, headers=GZIP)
    assert "rate" in json.loads(gzip.decompress(response.data))["props"]
    assert re.fullmatch(r"app;dur=\d+\.\d", response.headers["Server-Timing"])


def test_a_lane_refuses_what_is_not_its_request(client):
    assert client.post("/_lane/nothing", json={"query": ""}).status_code == 400
    assert client.post("/_lane/explore", data='{"query": ""}').status_code == 400
    reply = client.post("/_lane/explore", data="{", content_type="application/json").json
    assert "unusable request" in reply["notices"][0]["text"]


def test_a_reply_may_hold_components_and_any_array():
    reply = {1: html.B("a"), "x": np.array([[1, np.nan], [2, 3]])[:, 1], "y": np.array(["b"])}
    sent = json.loads(encode(reply))
    assert (sent["1"]["props"], sent["x"], sent["y"]) == ({"children": "a"}, [None, 3], ["b"])


def test_a_sub_path_and_a_password():
    client = app.create_app("lab/mcrx", "süß").server.test_client()

    def status(path, password=None):
        token = base64.b64encode(f"anyone:{password}".encode()).decode()
        return client.get(path, headers={"Authorization": f"Basic {token}"} if password else {})

    paths = linked(status("/lab/mcrx/", "süß"))
    assert paths and all(path.startswith("/lab/mcrx/") for path in paths)
    for path in ["/", "/lab/mcrx", "/_dash-layout", paths[0], paths[0].removeprefix("/lab/mcrx")]:
        codes = [status(path, password).status_code for password in ("süß", None, "wrong")]
        assert codes == [200, 401, 401]
    assert client.post("/lab/mcrx/_lane/explore", json={}).status_code == 401
    assert status("/healthz").status_code == status("/lab/mcrx/healthz").status_code == 200
    with pytest.raises(ValueError, match="MCRX_PREFIX"):
        app.create_app('"><b>')


@pytest.mark.parametrize(
    ("files", "limited"),
    [
        ({"cpu.max": "50000 100000"}, True),
        ({"cpu.max": "max 100000"}, False),
        ({"cpu/cpu.cfs_quota_us": "100000\n", "cpu/cpu.cfs_period_us": "100000\n"}, True),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, False),
    ],
)
def test_workers_follow_the_containers_quota(tmp_path, files, limited):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert available_cpus(tmp_path) == (1 if limited else available_cpus(tmp_path / "none"))


def test_heavy_work_runs_elsewhere_is_rationed_and_is_ended_if_it_overruns():
    background_process = BackgroundProcess("math", admitted=1, time_limit=8)
    try:
        assert background_process.run(os.nice, 0) > os.nice(0) or os.nice(0) == 19
        with ThreadPoolExecutor(2) as pool:
            jobs = [pool.submit(background_process.run, time.sleep, 600) for _ in range(2)]
        assert {type(job.exception()) for job in jobs} == {BusyError, OverrunError}
        assert background_process.run(abs, -1) == 1
    finally:
        background_process.stop()


def test_slow_scenarios_are_recognised_from_the_link():
    quick = ["", "N_p=1000&Q=100", "N_p=nonsense", "distribution=random"]
    slow = ["N_p=1e4", "N_p=300&distribution=optimised", "Q=1000", "pin3=%3FN_p%3D9000%26pin1%3D"]
    quick += ["detector=feedback&Q=11", "detector=known_history&Q=100", "noise_rate=100"]
    slow += ["detector=feedback&Q=12", "detector=feedback&pin1=%3FQ%3D12", "noise_rate=1e5"]
    assert not any(map(looks_heavy, quick)) and all(map(looks_heavy, slow))


def test_the_command_serves_from_any_folder_on_loopback_and_stops_cleanly(tmp_path):
    port = free_port()
    command = [Path(sys.executable).parent / "mcrx", "--no-browser", "--port", str(port)]
    with serve(command, port, cwd=tmp_path) as server:
        assert fetch(f"{server.url}/assets/css/base.css").status == 200
        assert fetch(f"{server.url}/?x={'1' * (LINK_LIMIT - 2)}").status == 200
        with (
            socket.create_server(("127.0.0.2", port))
            if sys.platform == "linux"
            else socket.socket()
        ):
            pass  # free, so the command has not taken every address
        with pytest.raises(SystemExit, match="Choose another --port"):
            app.main(["--port", str(port)])
    assert server.returncode == 0


def test_on_windows_the_command_serves_with_waitress():
    port = free_port()
    script = (
        f"import sys, app; sys.platform = 'win32'; app.main(['--no-browser', '--port', '{port}'])"
    )
    with serve([sys.executable, "-c", script], port) as server:
        assert fetch(server.url).headers["Server"] == "waitress"


def test_heavy_work_is_told_to_retry_while_sliders_queue(monkeypatch):
    queue = QuickQueue()
    monkeypatch.setattr("mcrx_server.workload._queue", queue)
    monkeypatch.setattr("mcrx_server.quick._LONG_WAIT", -1)
    monkeypatch.setattr("mcrx_server.quick._RESPITE", 1e6)
    assert not queue.crowded
    assert "rate" in dispatch(BY_NAME["explore"], {"query": ""})["props"]
    assert dispatch(BY_NAME["sweep"], {"query": ""}) == {"busy": True}
