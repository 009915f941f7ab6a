"""The bundled shops: each JSON file in this folder, by its name."""

from pathlib import Path

_FOLDER = Path(__file__).parent


def example_names() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in _FOLDER.glob("*.json")))


def example_path(name: str) -> Path:
    return _FOLDER / f"{name}.json"
