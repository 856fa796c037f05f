import numpy as np
import pytest
from reliab_studies import coverage
from scipy import stats

import reliab
from reliab.uncertainty import annex_d, families

ACI = "aci-440.2r-02"


def test_the_intervals_cover_the_truth_nine_times_in_ten_with_8_programmes():
    """The full run is `python -m reliab_studies.coverage`."""
    assert coverage.coverage(coverage.TRUTHS[0], 150, sets=200).between(0.85, 0.95).all()


class TestAnnexD:
    @pytest.mark.parametrize(
        ("n", "kn", "kdn"), [(4, 2.63, 11.40), (6, 2.18, 6.36), (10, 1.92, 4.51), (30, 1.73, 3.44)]
    )
    def test_the_factors_are_those_of_the_tables(self, n, kn, kdn):
        assert (annex_d.k_n(n, 0.05), annex_d.k_n(n, 0.001)) == pytest.approx((kn, kdn), rel=0.005)

    def test_a_hand_calculation(self, wrapped_beams):
        """ln θ is 0, 0.1, 0.2, 0.3, 0.4 and 0.5: its mean is 0.25 and its deviation 0.18708."""
        fit = reliab.fit(wrapped_beams(np.exp(np.arange(6) / 10), [1, 1, 2, 2, 3, 3]), ACI)
        assert (fit.d7_characteristic, fit.d7_design) == pytest.approx((0.854, 0.391), abs=0.001)
        assert (fit.d8_b, fit.d8_cov) == pytest.approx((1.3028, 0.1887), abs=1e-4)
        assert fit.d8_design == pytest.approx(1.3028 * np.exp(-6.36 * 0.18708 - 0.0175), abs=0.001)
        assert fit.design < fit.d7_design / 10


class TestFamilies:
    @pytest.mark.parametrize("name", families.FAMILIES)
    def test_the_true_family_fits_best_though_the_lowest_tests_are_censored(self, name):
        ratio = families.marginal_of(name, 1.0, 0.5).from_normal(
            np.random.default_rng(0).normal(size=3000)
        )
        fits = {row["distribution"]: row for row in families.compare(ratio, np.ones(3000), 0.3)}
        assert fits[name]["aic"] == 0
        assert min(fits, key=lambda n: fits[n]["anderson_darling"]) == name
        assert (fits[name]["mean"], fits[name]["cov"]) == pytest.approx((1, 0.5), abs=0.03)

    def test_anderson_darling_is_the_textbook_sum(self):
        ratio = np.sort(np.random.default_rng(1).lognormal(0, 0.3, 25))
        p = stats.norm.cdf(stats.zscore(np.log(ratio)))
        exact = -25 - np.mean((2 * np.arange(1, 26) - 1) * np.log(p * (1 - p[::-1])))
        assert families.compare(ratio, np.ones(25), 1e-9)[0]["anderson_darling"] == pytest.approx(
            exact, abs=0.002
        )


class TestFilters:
    def test_tumialans_keeps_large_slender_beams(self, varied_beams):
        tests = varied_beams(8).assign(a_over_d=np.tile([2.4, 2.5, 3, 3, np.nan, 4], 8))
        fit = reliab.fit(tests, ACI, filters=["tumialan"])
        assert fit.n == len(tests.query("h_mm >= 300 and a_over_d >= 2.5"))
        assert (
            fit.exclusions["filter tumialan: no value for a_over_d"]
            == (tests["h_mm"] >= 300).sum() / 6
        )

    @pytest.mark.filterwarnings("ignore::reliab.DataWarning")
    def test_lima_and_barross_drops_what_is_poor_or_far_out_for_every_guide(self, varied_beams):
        tests = varied_beams(8).drop(columns="V_test_kN")
        tests.loc[[5, 11], "Vf_test_kN"] *= [0.05, 8]
        assert reliab.fit(tests, ACI, filters="lima-barros").exclusions == {
            "filter lima-barros: the gain is under 0.25 of every guide's design value": 1,
            "filter lima-barros: an outlier for every guide": 1,
        }

    def test_any_columns_range_a_word_and_a_programme(self, varied_beams):
        tests = varied_beams(8).assign(year=np.arange(48) + 1980, fibre=["glass", "carbon"] * 24)
        own = {
            "ranges": {"year": {"max": 2020}, "wf_cm": {"min": 3.5}},
            "only": {"fibre": ["CFRP"]},
            "without": ["lab0 2020"],
        }
        fit = reliab.fit(tests, ACI, study={"filter": "own", "filters": {"own": own}})
        assert fit.n == len(tests[6:].query("year <= 2020 and wf_mm >= 35 and fibre == 'carbon'"))
        with pytest.raises(reliab.InputError, match=r"filters\.own\.ranges\.yaer: .*'year'"):
            reliab.fit(
                tests, ACI, study={"filter": "own", "filters": {"own": {"ranges": {"yaer": {}}}}}
            )
