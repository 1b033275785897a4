"""Headless Chromium, driven over its DevTools pipe as a reader would drive it."""

import base64
import json
import os
import select
import shutil
import subprocess

import pytest

_FLAGS = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-features=IsolateSandboxedIframes",  # so that a frame's errors are reported with its page's
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]
_PATIENCE = 120  # seconds
_READY = """new Promise(function wait(done) {
  if (document.querySelector('[data-part="waiting"]')) setTimeout(wait, 20, done); else done();
})"""


class Browser:
    """One tab. `requests` and `complaints` hold what its page has asked for, and logged or thrown."""

    def __init__(self, folder):
        names = ["chromium", "chromium-browser", "google-chrome"]
        program = next(filter(None, map(shutil.which, names)), None)
        if program is None or os.name != "posix":
            pytest.skip("needs Chromium, on Linux or macOS")
        (commands, self._writing), (self._reading, answers) = os.pipe(), os.pipe()
        flags = [*_FLAGS, f"--user-data-dir={folder}", *["--no-sandbox"] * (os.geteuid() == 0)]
        self._process = subprocess.Popen(  # Chromium reads descriptor 3, and writes to 4
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", program, *flags],
            stdin=commands,
            stdout=answers,
        )
        os.close(commands)
        os.close(answers)
        self._unread, self._number, self._tab, self._events = b"", 0, {}, []
        target = self.send("Target.createTarget", url="about:blank")
        self._tab = self.send("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.send(f"{domain}.enable")

    def close(self):
        os.close(self._writing)  # which ends the browser
        try:
            self._process.wait(20)
        finally:
            self._process.kill()
            os.close(self._reading)

    def _receive(self):
        while b"\0" not in self._unread:
            assert select.select([self._reading], [], [], _PATIENCE)[0], "Chromium does not answer"
            more = os.read(self._reading, 1 << 20)
            assert more, "Chromium has ended"
            self._unread += more
        text, _, self._unread = self._unread.partition(b"\0")
        message = json.loads(text)
        if "method" in message:
            self._events.append(message)
        return message

    def send(self, method, **params):
        self._number += 1
        message = {"id": self._number, "method": method, "params": params, **self._tab}
        os.write(self._writing, json.dumps(message).encode() + b"\0")
        while (answer := self._receive()).get("id") != self._number:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def events(self, *methods):
        return [event["params"] for event in self._events if event["method"] in methods]

    @property
    def requests(self):
        urls = [event["request"]["url"] for event in self.events("Network.requestWillBeSent")]
        return [url for url in urls if not url.startswith("data:")]

    @property
    def complaints(self):
        return self.events("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded")

    def run(self, script, **where):
        found = self.send(
            "Runtime.evaluate", expression=script, returnByValue=True, awaitPromise=True, **where
        )
        assert "exceptionDetails" not in found, found
        return found["result"].get("value")

    def open(self, path, width=1280, height=900, query=""):
        """Load a file and wait for its explorer. A narrow window is a phone, with a touch screen."""
        phone = width < 700
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": phone}
        self.send("Emulation.setDeviceMetricsOverride", **size)
        self.send("Emulation.setTouchEmulationEnabled", enabled=phone)
        self._events.clear()
        self.send("Page.navigate", url=path.as_uri() + query)
        while not self.events("Page.loadEventFired"):
            self._receive()
        self.wait_for_explorer()

    def wait_for_explorer(self, **where):
        assert not self.complaints
        self.run(_READY, **where)

    def part(self, name, then=".textContent"):
        """Run some script on one of the explorer's parts."""
        return self.run(f"document.querySelector('[data-part={name}]'){then}")

    def point(self, x, y, click=False):
        self.send("Input.dispatchMouseEvent", type="mouseMoved", x=x, y=y)
        for kind in ("mousePressed", "mouseReleased") * click:
            self.send("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)

    def tap(self, x, y):
        self.send("Input.dispatchTouchEvent", type="touchStart", touchPoints=[{"x": x, "y": y}])
        self.send("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])

    def press(self, name, *keys):
        """Give a part the focus, and press keys."""
        codes = {"Enter": 13, "End": 35, "Home": 36, "ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39}
        self.part(name, ".focus()")
        for key in keys:
            about = {"key": key, "windowsVirtualKeyCode": {**codes, "ArrowDown": 40}[key]}
            self.send("Input.dispatchKeyEvent", type="keyDown", text="\r" * (key == "Enter"), **about)
            self.send("Input.dispatchKeyEvent", type="keyUp", **about)

    def pdf(self):
        return base64.b64decode(self.send("Page.printToPDF")["data"])
