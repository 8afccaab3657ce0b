import pytest

import pyomo_poa as poa
from helpers.study_references import have_same_measures


@pytest.mark.parametrize(
    ("key", "value"), [("seed", 1), ("p", 0.5), ("mechanisms", ["es"]), ("instances", 11)]
)
def test_other_parameters_may_not_resume(key, value, tmp_path):
    poa.vehicle_target_study(10, checkpoint=tmp_path)
    arguments = {"instances": 10, key: value}
    with pytest.raises(poa.InputError, match=rf"other parameters \({key} was"):
        poa.vehicle_target_study(**arguments, checkpoint=tmp_path)


def test_a_damaged_chunk_is_run_again(tmp_path):
    first_run = poa.vehicle_target_study(10, checkpoint=tmp_path)
    (chunk,) = tmp_path.glob("chunk-*.npy")
    chunk.write_bytes(chunk.read_bytes()[:200])
    assert have_same_measures(poa.vehicle_target_study(10, checkpoint=tmp_path), first_run)
