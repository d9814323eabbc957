"""A real JupyterLab in a real browser, for the browser tests and the widget benchmark."""

import contextlib
import io
import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
PATIENCE = 180  # seconds
PIXELS = "e => e.toDataURL ? e.toDataURL() : e.src"
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@contextlib.contextmanager
def serve(folder, plain=False, **variables):
    """Run `spherelib lab`, or a `plain` JupyterLab, on `folder`. Yield its address and token."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        home = Path(scratch)
        for name, values in SETTINGS.items():
            file = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
            file.parent.mkdir(parents=True)
            file.write_text(json.dumps(values), encoding="utf-8")
        token, port = secrets.token_hex(16), _free_port()
        env = os.environ | {
            "JUPYTER_TOKEN": token,
            "JUPYTER_RUNTIME_DIR": scratch,
            "JUPYTER_DATA_DIR": str(home / "data"),
            "JUPYTERLAB_SETTINGS_DIR": str(home / "settings"),
            **variables,
        }
        program = ["jupyterlab", "--allow-root"] if plain else ["spherelib", "lab"]
        command = [sys.executable, "-m", *program, str(folder), "--no-browser"]
        command += ["--ip=127.0.0.1", "--expose-app-in-browser", "--log-level=ERROR"]
        command += [f"--port={port}", "--port-retries=0"]
        server = subprocess.Popen(command, cwd=folder, env=env, stdout=subprocess.DEVNULL)
        try:
            _wait_for(server, port)
            yield f"http://127.0.0.1:{port}", token
        finally:
            server.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                server.wait(15)  # it can hang, if it is stopped while it is starting
            server.kill()
            server.wait()


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def _wait_for(server, port):
    """Jupyter writes its runtime files before it listens, so they are no sign that it is ready."""
    deadline = time.monotonic() + PATIENCE
    while server.poll() is None and time.monotonic() < deadline:
        with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return
        time.sleep(0.2)
    raise RuntimeError("JupyterLab did not start")


@contextlib.contextmanager
def browser_page(width=1280, height=1000):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        page = browser.new_page(viewport={"width": width, "height": height})
        page.set_default_timeout(PATIENCE * 1000)
        yield page
        browser.close()


def command(page, name, **arguments):
    """Run one of JupyterLab's own commands, and wait for it."""
    page.evaluate(
        "async ([name, args]) => { await window.jupyterapp.commands.execute(name, args); }",
        [name, arguments],
    )


def open_notebook(page, server, path):
    address, token = server
    page.goto(f"{address}/lab/tree/{path}?token={token}&reset")
    page.wait_for_function(
        """path => {
            const panel = window.jupyterapp?.shell.currentWidget;
            return panel?.context?.path === path
                && panel.sessionContext.session?.kernel?.status === "idle";
        }""",
        arg=path,
    )
    page.locator("#jupyterlab-splash").wait_for(state="detached")


def run_all(page):
    command(page, "notebook:run-all-cells")
    page.wait_for_function("() => !document.querySelector('.jp-OutputArea .fa-spinner')")
    page.locator(".jupyter-widgets", has_text="Loading widget").first.wait_for(state="detached")


def reveal_answers(page):
    if (buttons := page.get_by_role("button", name="Reveal all")).count():
        buttons.first.click()


def changes(page, picture, action):
    """Do `action`, and wait until the canvas or image `picture` shows something else."""
    page.evaluate("() => new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
    before = picture.evaluate(PIXELS)
    action()
    page.wait_for_function(
        f"([e, before]) => ({PIXELS})(e) !== before", arg=[picture.element_handle(), before]
    )
    return before


def lightness(element):
    """The median and the extremes of what the screen shows of `element`, from 0 to 255."""
    grey = np.asarray(Image.open(io.BytesIO(element.screenshot())).convert("L"))
    return np.quantile(grey, [0, 0.5, 1])


def wait_for_math(page):
    page.evaluate("() => new Promise(done => MathJax.Hub.Register.StartupHook('End', done))")
