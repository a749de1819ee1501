import pytest

from deap_cells import InputError
from tests.io.oversized import OVERSIZED
from tests.io.tables import told


@pytest.mark.parametrize("name", OVERSIZED)
def test_a_file_past_a_limit_is_refused(tmp_path, name):
    make, cause = OVERSIZED[name]
    make(tmp_path / name)
    with pytest.raises(InputError, match=cause):
        told(tmp_path / name, cells=None if name.endswith(".json") else 2)
    (tmp_path / name).unlink()
