"""Serving the page on loopback, from this very process: ending it leaves nothing behind."""

import os
import socket
import webbrowser
from threading import Thread

import solara.server.settings
import uvicorn

from asvm_mesa.app.launch import Launch
from asvm_mesa.common import checks

_HOST = "127.0.0.1"


def serve(launch: Launch, port: int, open_browser: bool) -> None:
    """Serve until Ctrl-C. Port 0 stands for any free one."""
    with _listen(checks.whole_number("--port", port, 0, 65535)) as listener:
        Launch.chosen = launch
        _configure_solara()
        config = uvicorn.Config(
            "solara.server.starlette:app", log_level="error", timeout_graceful_shutdown=2
        )
        config.load()
        url = f"http://{_HOST}:{listener.getsockname()[1]}"
        print(f"The app is at {url} (Ctrl-C stops it)", flush=True)
        if open_browser:  # a browser in the terminal would block
            Thread(target=webbrowser.open, args=[url], daemon=True).start()
        uvicorn.Server(config).run([listener])


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((_HOST, port))
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise ValueError(
            f"cannot listen on port {port} ({reason}): choose another --port"
        ) from None


def _configure_solara() -> None:
    os.environ["SOLARA_APP"] = "asvm_mesa.app"
    solara.server.settings.main.mode = "production"
    solara.server.settings.theme.show_banner = False
