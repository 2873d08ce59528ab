import os
import shutil
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def program() -> str:
    found = os.environ.get("SHIFTWORK_PROGRAM") or shutil.which("shiftwork")
    assert found, "name the shiftwork program in SHIFTWORK_PROGRAM"
    return found


@pytest.fixture
def orders(tmp_path: Path) -> Path:
    path = tmp_path / "orders.csv"
    path.write_text("id,total\n" + "".join(f"{number},{number}.5\n" for number in range(2000)))
    return path
