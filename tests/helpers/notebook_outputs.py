"""Running the example notebook without Jupyter. As a script, for `make notebook`, it stores the outputs."""

import ast
import base64
import contextlib
import io
import json
import os
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt

NOTEBOOK = Path(__file__).resolve().parents[2] / "docs" / "placement.ipynb"
_DOTS_PER_INCH = 90


def read_notebook():
    return json.loads(NOTEBOOK.read_text("utf-8"))


def code_cells(notebook):
    return [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]


def run_notebook(notebook):
    """Run the cells in the working folder, and replace their outputs. Return the variables that they set."""
    variables = {}
    for number, cell in enumerate(code_cells(notebook), start=1):
        cell["execution_count"] = number
        cell["outputs"] = _outputs_of("".join(cell["source"]), variables, number)
    return variables


def _outputs_of(source, variables, number):
    """Return what Jupyter would show: the printed text, the value of the last line, and the figures."""
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed):
        value = _run_cell(source, variables)

    outputs = []
    if printed.getvalue():
        outputs.append({"name": "stdout", "output_type": "stream", "text": _lines(printed.getvalue())})
    if value is not None:
        data = {"text/plain": _lines(repr(value))}
        if hasattr(value, "_repr_html_"):
            data["text/html"] = _lines(value._repr_html_())
        outputs.append(
            {"data": data, "execution_count": number, "metadata": {}, "output_type": "execute_result"}
        )
    for figure_number in plt.get_fignums():
        data = {"image/png": _encoded_png(plt.figure(figure_number)), "text/plain": ["<Figure>"]}
        outputs.append({"data": data, "metadata": {}, "output_type": "display_data"})
    plt.close("all")
    return outputs


def _run_cell(source, variables):
    """Run a cell, and return the value of its last line. As in Jupyter, a final semicolon hides that."""
    module = ast.parse(source)
    if not isinstance(module.body[-1], ast.Expr) or source.endswith(";"):
        exec(source, variables)
        return None
    last_line = ast.Expression(module.body.pop().value)
    exec(compile(module, "<cell>", "exec"), variables)
    return eval(compile(last_line, "<cell>", "eval"), variables)


def _lines(text):
    return text.splitlines(keepends=True)


def _encoded_png(figure):
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=_DOTS_PER_INCH, bbox_inches="tight", metadata={"Software": None})
    return base64.b64encode(png.getvalue()).decode()


def store_outputs():
    plt.switch_backend("Agg")
    notebook = read_notebook()
    with tempfile.TemporaryDirectory() as folder:  # for the files that the notebook saves
        os.chdir(folder)
        run_notebook(notebook)
        os.chdir(NOTEBOOK.parent)
    text = json.dumps(notebook, indent=1, ensure_ascii=False, sort_keys=True)
    NOTEBOOK.write_text(text + "\n", "utf-8")


if __name__ == "__main__":
    store_outputs()
