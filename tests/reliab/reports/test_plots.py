import re

import pandas as pd
import pytest
from matplotlib.figure import Figure

import reliab
from reliab.reports import latex, pivot

pytestmark = pytest.mark.xdist_group("plots")
MODELS = ["fib-14", "cidar-2006"]


@pytest.fixture(scope="module")
def results(small_study):
    ratios = [{"load_ratio": 0.2, "weight": 3}, {"load_ratio": 0.6}]
    return reliab.run(small_study({"load_ratio": ratios}, models=MODELS), jobs=1)


@pytest.fixture
def ax():
    return Figure().subplots()


def test_each_model_has_a_line_of_the_weighted_means_of_the_beta_table(results, ax):
    lines = results.plot("tf_mm", ax=ax).lines
    table = reliab.table(results, "tf_mm", "load_ratio")
    for model, line in zip(MODELS, lines, strict=False):
        assert line.get_xdata().tolist() == [0.167, 0.334]
        assert line.get_ydata() == pytest.approx(table.loc[model].to_numpy() @ [0.75, 0.25])
    assert [x.get_label() for x in lines] == ["fib Bulletin 14, U", "CIDAR 2006, U", "target 3.80"]
    assert ax.get_xlabel() == "tf (mm)"


@pytest.mark.parametrize("assessed", [False, True])
def test_each_theta_stands_over_its_own_tests_input(results, ax, root, assessed):
    if assessed:
        reliab.assess("published-shear", MODELS).plot("d_mm", scheme="U", ax=ax)
    else:
        results.plot("d_mm", "theta", ax=ax)
    depth = pd.read_csv(root / "reliab/data/named/published-shear.csv")["d_mm"]
    for model, line in zip(MODELS, ax.lines, strict=False):
        ratio = reliab.predict("published-shear", model).query("scheme == 'U' and excluded == ''")[
            "ratio"
        ]
        assert line.get_xdata() == pytest.approx(depth[ratio.index].to_numpy())
        assert line.get_ydata() == pytest.approx(ratio.clip(lower=0.1).to_numpy())


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"x": "tf"}, "tf_mm"),
        ({"x": "tf_mm", "y": "pf"}, "theta"),
        ({"x": "tf_mm", "model": "fib"}, "fib-14"),
    ],
)
def test_a_wrong_name_gets_the_choices(results, given, message):
    with pytest.raises(reliab.InputError, match=message):
        results.plot(**given)


def test_every_latex_table_has_a_label_of_its_own(results):
    text = latex.document(results, pivot.of_study(results))
    labels = re.findall(r"\\label\{tab:([\w-]+)\}", text)
    assert len(set(labels)) == text.count("\\begin{table}")
    assert {"findings", "theta", "beta-tf-mm-load-ratio"} <= set(labels)
