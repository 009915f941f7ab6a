"""At a release, `python -m tests.surface` adds what the surveys find to the stored facts."""

import tempfile
from contextlib import chdir

from tests.surface import stored
from tests.surface.survey import RELEASED, SURVEYS

released = stored.read(RELEASED.read_text(encoding="utf-8"))
for survey in SURVEYS:
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        released.setdefault(survey.__name__, set()).update(survey())
RELEASED.write_text(stored.write(released), encoding="utf-8")
