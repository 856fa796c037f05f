import pytest

from reliab.guides.study.load import load_study
from reliab.tasks.run.plan import plan

TARGET = {"target": {"beta": 4.3}}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"bases": {"aci": TARGET}}, ["key bases.aci"]),
        ({"bases": {"eurocode": TARGET}}, []),
        ({"formats": {"fib-90": {"proposed": {"gamma_Rd": 2}}}}, ["key formats.fib-90"]),
        (
            {"formats": {"fib-14": {"proposed": {"gamma_f": {"side": 2}}}}},
            ["key formats.fib-14.proposed"],
        ),
        ({"formats": {"fib-14": {"proposed": {"gamma_f": 2}}}}, []),
    ],
)
def test_a_key_that_acts_on_nothing_is_a_warning(small_study, keys, expected):
    warnings = plan(load_study(small_study(**keys)), None).warnings
    assert [text.partition(" has no effect")[0] for text in warnings] == expected
