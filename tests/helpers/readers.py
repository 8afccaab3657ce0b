"""The optimum of an .lp or .mps file, from solvers that read the file themselves."""

import re
import subprocess

import highspy


def in_highspy(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


def in_glpsol(path):
    out = path.with_suffix(".out")
    subprocess.run(
        ["glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path, "-o", out],
        check=True,
        capture_output=True,
    )
    assert "OPTIMAL" in out.read_text()
    return float(re.search(r"Objective: .* = (\S+)", out.read_text())[1])


def in_cbc(path):
    out = path.with_suffix(".out")
    subprocess.run(["cbc", path, "solve", "solution", out], check=True, capture_output=True)
    return float(re.match(r"Optimal - objective value (\S+)", out.read_text())[1])


def in_scip(path):
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    assert model.getStatus() == "optimal"
    return model.getObjVal()


def in_gurobi(path):
    import gurobipy

    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.read(str(path), env) as model:
        model.optimize()
        assert model.Status == gurobipy.GRB.OPTIMAL
        return model.ObjVal


READERS = {"highs": in_highspy, "glpk": in_glpsol, "cbc": in_cbc, "scip": in_scip, "gurobi": in_gurobi}
