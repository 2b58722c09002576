"""Serve a book with the `recon` beside this Python, and fetch each area with all that it loads."""

import re
import subprocess
import sys
from pathlib import Path
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

command = [Path(sys.executable).with_name("recon"), "serve", sys.argv[1], "--no-browser"]
with subprocess.Popen([*command, "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
    try:
        link = next(line.strip() for line in server.stdout if line.startswith("http://127.0.0.1:"))
        browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
        home = browser.open(link).read().decode()
        paths = set(re.findall(r'(?:href|src)="(/[^"?#]*)"', home))
        for path in paths:
            browser.open(link.partition("/enter")[0] + path).read()
        if not any(path.endswith("app.css") for path in paths) or "Made-Up" not in home:
            sys.exit("The home page is not the sample's.")
        print(f"Served the home page, and the {len(paths)} addresses that it names.")
    finally:
        server.terminate()
