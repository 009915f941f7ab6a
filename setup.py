"""Stops an install at once where numba has no wheels. All settings are in pyproject.toml."""

import platform
import sys


def obstacle(version: tuple, system: str, machine: str) -> str:
    if not (3, 11) <= version < (3, 15):
        return "shoptwin needs Python 3.11 to 3.14. With make, try: make PYTHON=python3.13"
    if (system, machine) == ("Darwin", "x86_64"):
        return (
            "shoptwin does not run on Intel Macs, for which numba is no longer built. "
            "On Apple silicon, use a Python for arm64."
        )
    return ""


if __name__ == "__main__":
    cause = obstacle(tuple(sys.version_info[:2]), platform.system(), platform.machine())
    if cause:
        sys.exit(cause)
    # Without arguments it is only the check, which make runs before anything is installed.
    if sys.argv[1:]:
        from setuptools import setup

        setup()
