"""A real nginx on this computer, with HTTPS, set up as the manual says."""

import re
import subprocess
from contextlib import contextmanager
from pathlib import Path

from tests.dashboard.browsing import PATIENCE_SECONDS, program, wait_for_port

MANUAL = Path(__file__).parents[2] / "docs" / "sharing.md"
# Chromium takes any name under .localhost for this computer; the dashboard does not.
HOST = "plan.localhost"
_CERTIFICATE = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1"


@contextmanager
def nginx(folder, port, dashboard):
    files = f"-subj /CN={HOST} -keyout plan.key -out plan.crt"
    command = [program("openssl"), *f"{_CERTIFICATE} {files}".split()]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    site = re.search(r"```nginx\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[1]
    for theirs, ours in {
        "listen 443": f"listen 127.0.0.1:{port}",
        "plan.example.com": HOST,
        "/etc/ssl": str(folder),
        "http://127.0.0.1:8501": dashboard,
    }.items():
        assert theirs in site
        site = site.replace(theirs, ours)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    scratch = " ".join(f"{kind}_temp_path {kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}\n"
        f"http {{ access_log off; {scratch}\n{site}}}"
    )
    process = subprocess.Popen([program("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "stderr"])
    try:
        wait_for_port(process, port)
        yield
    finally:
        process.terminate()
        process.wait(PATIENCE_SECONDS)
