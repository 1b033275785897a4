"""Measuring a page as headless Chromium lays it out."""

import html
import json
import re
import shutil
import subprocess

import pytest

# The page goes in a frame of each width, since a headless window cannot be as narrow as a phone.
_MEASURE = """
onload = () => {
  const measured = [...document.querySelectorAll("iframe")].map(frame => {
    const page = frame.contentDocument, root = page.documentElement;
    page.querySelectorAll("details").forEach(details => details.open = true);
    const answer = page.querySelector("#the-answer table");
    return {
      overflow: root.scrollWidth - root.clientWidth,
      room: root.clientWidth,
      title: page.querySelector("h1").innerText,
      answerRight: answer.getBoundingClientRect().right,
      answerTop: answer.getBoundingClientRect().top,
      scales: [...page.images].map(image => image.naturalWidth && image.width / image.naturalWidth),
    };
  });
  document.body.textContent = JSON.stringify(measured);
};
"""


def measure(page, widths, folder):
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if program is None:
        pytest.skip("Chromium is not installed")
    frames = "".join(
        f'<iframe width="{width}" height="800" srcdoc="{html.escape(page)}"></iframe>' for width in widths
    )
    harness = folder / "harness.html"
    harness.write_text(
        f'<!doctype html><meta charset="utf-8"><script>{_MEASURE}</script><body>{frames}', "utf-8"
    )
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--no-first-run"]
    offline = [
        "--disable-background-networking",
        "--disable-component-update",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND",
    ]
    command = [
        program,
        *flags,
        *offline,
        f"--user-data-dir={folder / 'profile'}",
        "--dump-dom",
        harness.as_uri(),
    ]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, check=True)
    return json.loads(html.unescape(re.search(r"<body>(.*)</body>", run.stdout, re.DOTALL)[1]))
