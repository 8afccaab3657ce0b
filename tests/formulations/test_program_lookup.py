import pytest

import pyomo_poa as poa


def test_an_unknown_program_is_refused_by_name():
    with pytest.raises(poa.InputError, match="unknown program 'evalute'"):
        poa.build_model("evalute", [1, 2], "es")


def test_an_unknown_layout_is_refused_by_name():
    with pytest.raises(poa.InputError, match="unknown layout 'rows'"):
        poa.abstract_model("design", form="reduced", layout="rows")


def test_a_form_says_which_layout_it_needs():
    with pytest.raises(poa.InputError, match="the reduced form needs one basis"):
        poa.abstract_model("design", form="reduced", layout="bases")
