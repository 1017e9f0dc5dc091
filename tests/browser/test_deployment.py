import shutil
from contextlib import ExitStack

import pytest

from mcrx_core import Scenario, channel
from scripts.drive import ROOT, Dashboard, free_port, serve


def test_the_page_recovers_when_the_server_restarts_in_a_drag(context):
    port = free_port()
    with serve(port=port) as server:
        dashboard = Dashboard(context.new_page(), server.url).open("N_p=5")
        page = dashboard.page
        x, y = dashboard.grab("k_d")
        page.mouse.move(x + 20, y)
    page.mouse.move(x + 60, y)
    page.mouse.up()
    page.get_by_role("alert").filter(has_text="not answering").wait_for()
    assert page.is_visible("html[data-stale] #alerts") and dashboard.setting("N_p") == "5"
    with serve(port=port):
        curve = dashboard.settle().traces("rate")["PTAR"]
        assert dashboard.alerts() == [] and page.is_hidden("html[data-stale] #alerts")
        s = Scenario(N_p=5, k_d=float(page.input_value("#k_d")))
        page.close()
    assert s.k_d > 2
    assert curve["y"] == pytest.approx(
        (1000 * channel(s, "PTAR").hitting_rate(curve["x"])).tolist()
    )


QUERY, PLOT = "view=simulate&simulate_molecules=3000000", "simulated-absorbed"


def nginx(folder, port, replicas):
    """The command that runs the shipped configuration on loopback, in front of these servers."""
    upstream = "".join(f"server {replica.url.removeprefix('http://')};" for replica in replicas)
    site = (ROOT / "deploy/nginx.conf").read_text()
    site = site.replace("server mcrx:8050;", upstream).replace("8080", f"127.0.0.1:{port}")
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    paths = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    log = f"log_format replica $upstream_addr; access_log {folder}/access replica;"
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}}"
        f"http {{{paths}{log}\n{site}}}"
    )
    return ["nginx", "-c", folder / "nginx.conf", "-e", folder / "errors"]


@pytest.mark.skipif(not shutil.which("nginx"), reason="needs nginx")
def test_a_simulation_survives_the_loss_of_one_of_two_replicas(browser, tmp_path):
    port, settings = free_port(), {"MCRX_PREFIX": "/lab/mcrx/", "MCRX_PASSWORD": "open sesame"}
    with ExitStack() as running:
        replicas = [running.enter_context(serve(**settings)) for _ in range(2)]
        proxy = running.enter_context(serve(nginx(tmp_path, port, replicas), port))
        login = {"username": "student", "password": "open sesame"}
        page = running.enter_context(browser.new_context(http_credentials=login)).new_page()
        dashboard = Dashboard(page, f"{proxy.url}/lab/mcrx").open(QUERY)
        undisturbed = dashboard.click("Run").traces(PLOT)

        dashboard.open(QUERY)
        (tmp_path / "access").write_text("")
        page.get_by_role("button", name="Run", exact=True).click()
        page.wait_for_function(
            "() => document.querySelector('#molecules-progress progress').value > 0.2"
        )
        answered = set((tmp_path / "access").read_text().replace("\0", "").split())
        replicas[0].terminate()
        assert page.is_visible("#molecules-progress")
        assert dashboard.settle().traces(PLOT) == undisturbed
        assert len(answered) == 2 and replicas[0].wait(15) == 0
        assert dashboard.alerts() == dashboard.errors == []
