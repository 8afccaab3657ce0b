import shutil

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.environment import ROOT
from pyomo_poa.studies import simulation
from pyomo_poa.studies.plan import STUDY_METHODS

SAMPLES = ROOT / "tests/samples/v2"
every_processor = pytest.mark.parametrize("processor", ["avx512", "plain"])


def patrols_with(basis="vehicle-target:0.3", change=np.asarray, picks=2):
    """Return the generator of the stored samples, or a variant with the same name."""

    def patrols(rng):
        zones = {f"zone{r}": value for r, value in enumerate(change(rng.random(6)))}
        agents = {
            f"car{i}": {"choose": picks, "from": rng.choice(list(zones), 3, replace=False)} for i in range(4)
        }
        return poa.Game(zones, agents, basis)

    patrols.__qualname__ = "patrols"
    return patrols


def one_bit_up(numbers):
    return np.nextafter(numbers, np.inf)


OTHER_GAMES = {
    "basis": patrols_with("vehicle-target:0.3001"),
    "values": patrols_with(change=lambda values: values * (1 + 1e-7)),
    "order of values": patrols_with(change=np.flip),
    "actions": patrols_with(picks=1),
}


def files_of(folder):
    return {path.name: (path.stat().st_ino, path.read_bytes()) for path in folder.iterdir()}


def copy_of_sample(name, tmp_path):
    return shutil.copytree(SAMPLES / f"checkpoint_{name}", tmp_path / "kept")


def forbid_running(monkeypatch):
    monkeypatch.setattr(simulation, "measure_games", lambda *_: pytest.fail("a chunk was run again"))


@pytest.mark.parametrize("method", STUDY_METHODS)
def test_a_run_resumes_where_the_last_bits_differ(method, tmp_path, monkeypatch):
    def run(change):
        generator = patrols_with(change(poa.vehicle_target(0.3, 4)), change)
        mechanisms = {"listed": change([1, 0.5, 0.2, 0.1]), "function": lambda j: float(change(1 / j))}
        return poa.study(generator, 10, mechanisms=mechanisms, method=method, checkpoint=tmp_path)

    first = run(np.asarray)
    forbid_running(monkeypatch)
    assert run(one_bit_up).summary == first.summary


@pytest.mark.parametrize("change", OTHER_GAMES)
def test_other_games_are_refused(change, tmp_path):
    poa.study(patrols_with(), 10, checkpoint=tmp_path)
    with pytest.raises(poa.InputError, match="games or bases differ"):
        poa.study(OTHER_GAMES[change], 10, checkpoint=tmp_path)


@pytest.mark.parametrize("function", [lambda j: 1 / j**2, lambda j: (-1) ** (j + 1) / j])
def test_another_function_as_the_mechanism_is_refused(function, tmp_path):
    poa.vehicle_target_study(5, mechanisms={"f": lambda j: 1 / j}, checkpoint=tmp_path)
    function.__qualname__ = (lambda j: 1 / j).__qualname__
    with pytest.raises(poa.InputError, match="or a mechanism does"):
        poa.vehicle_target_study(5, mechanisms={"f": function}, checkpoint=tmp_path)


@every_processor
def test_an_old_exhaustive_run_resumes_from_its_chunks(processor, tmp_path):
    folder = copy_of_sample(f"generator_{processor}", tmp_path)
    before = files_of(folder)
    resumed = poa.study(patrols_with(), 10, seed=1, checkpoint=folder)
    assert resumed.summary == [pytest.approx(row) for row in poa.study(patrols_with(), 10, seed=1).summary]
    assert files_of(folder) == before


@pytest.mark.parametrize("change", OTHER_GAMES)
def test_an_old_exhaustive_run_of_other_games_is_refused(change, tmp_path):
    folder = copy_of_sample("generator_plain", tmp_path)
    with pytest.raises(poa.InputError, match="games or bases differ"):
        poa.study(OTHER_GAMES[change], 10, seed=1, checkpoint=folder)


@every_processor
def test_old_chunks_of_best_response_are_run_again_once_with_a_warning(processor, tmp_path, monkeypatch):
    folder = copy_of_sample(f"caching_{processor}", tmp_path)
    expected = poa.caching_study(20, alpha=0.6).summary
    with pytest.warns(poa.InputWarning, match="broke some ties in another way") as warnings:
        assert poa.caching_study(20, alpha=0.6, checkpoint=folder).summary == expected
    assert __file__ in [warning.filename for warning in warnings]
    forbid_running(monkeypatch)
    assert poa.caching_study(20, alpha=0.6, checkpoint=folder).summary == expected


def test_old_chunks_of_best_response_for_other_values_are_refused(tmp_path):
    folder = copy_of_sample("caching_plain", tmp_path)
    manifest = folder / "study.json"
    manifest.write_text(manifest.read_text().replace("0.6", "0.7"))
    before = files_of(folder)
    with pytest.raises(poa.InputError, match="games or bases differ"):
        poa.caching_study(20, alpha=0.7, checkpoint=folder)
    assert files_of(folder) == before


def test_an_old_folder_with_no_chunks_is_tied_to_the_games_that_fill_it(tmp_path):
    folder = copy_of_sample("generator_plain", tmp_path)
    (folder / "chunk-0-0.npy").unlink()
    poa.study(patrols_with(), 10, seed=1, checkpoint=folder)
    assert "games and bases" in (folder / "study.json").read_text()
