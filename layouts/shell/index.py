"""The HTML around Dash's components."""

import json
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import quote

from layouts.shell.config import shared_style

# The icon is inline, because a browser would fetch it again at every change of the address.
_INDEX = """<!DOCTYPE html>
<html lang="en" data-working>
<head>{metas}<title>{title}</title><style>{style}</style>{css}
<link rel="icon" href="data:image/svg+xml,{logo}">
<script type="importmap">{import_map}</script>{preloads}</head>
<body>
<noscript>mcrx needs JavaScript. Turn it on and reload the page.</noscript>
<script id="config" type="application/json">{ours}</script>
{app_entry}{config}{scripts}{renderer}
</body>
</html>"""


def import_map(modules: Sequence[str]) -> str:
    """JSON that sends each import to the module's address with its version, which is cached."""
    return json.dumps({"imports": {url.partition("?")[0]: url for url in modules}})


def index_page(logo: str, modules: Sequence[str], config: Mapping[str, Any]) -> str:
    """Dash's `index_string`.

    `modules` are the addresses, with their versions, of the scripts that the entry imports. The
    browser is told of them all at once, or it would find them one level of imports at a time.
    """
    for_dash = ("metas", "title", "css", "app_entry", "config", "scripts", "renderer")
    return _INDEX.format(
        **{name: f"{{%{name}%}}" for name in for_dash},
        style=shared_style(),
        logo=quote(logo),
        import_map=import_map(modules),
        preloads="".join(f'<link rel="modulepreload" href="{url}">' for url in modules),
        ours=json.dumps(config, separators=(",", ":")).replace("<", "\\u003c"),
    )
