import pyomo_poa as poa


def test_the_nfg_file_gives_payoffs_to_fifteen_digits(tmp_path):
    values = {"a": 1 / 3, "b": 0.3333333334}
    game = poa.Game(values, {"x": {"actions": [["a"], ["b"]]}}, "coverage", "equal-share")
    poa.export(game, tmp_path / "game.nfg")
    assert (tmp_path / "game.nfg").read_text().split()[-2:] == ["0.333333333333333", "0.3333333334"]
