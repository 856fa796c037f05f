import numpy as np
import pandas as pd
import pytest

import reliab
from reliab.guides.catalogue import all_models, all_parent_codes
from reliab.spec import evaluate
from reliab_models.shear import aci_440_2r_02, bukhari_2010

pytestmark = pytest.mark.filterwarnings("ignore::reliab.DataWarning")


@pytest.fixture
def bukhari(root):
    return root / "tests/data/shear_bukhari_2010.csv"


def over_printed(path, column, predicted):
    """Our ratio of test to prediction over the paper's, for each beam that has one printed."""
    paper = pd.read_csv(path)
    printed = paper[f"printed_ratio_{column}"]
    quotient = paper["Vf_test_kN"] / predicted / printed
    return quotient.set_axis(paper["programme"] + " " + paper["specimen"])[printed.notna().array]


@pytest.mark.parametrize("model", ["fib-14", "triantafillou-antonopoulos-2000"])
def test_the_triantafillou_column_of_bukhari(bukhari, model):
    """The paper's column has the 0.8 of the format, and then a cap of 0.004 on the strain."""
    paper = pd.read_csv(bukhari)
    angle = np.radians(paper["angle_deg"])
    stiffness = paper["rho_f_permille"] * paper["Ef_GPa"] * paper["bw_mm"] * 0.9 * paper["df_mm"]
    capped = stiffness * 0.004 * (np.sin(angle) + np.cos(angle)) / 1000
    predicted = np.minimum(0.8 * reliab.predict(bukhari, model)["predicted"], capped)

    quotient = over_printed(bukhari, "triantafillou", predicted)
    assert len(quotient) == 59
    np.testing.assert_allclose(quotient, 1, rtol=0.03)


def test_the_eq_12_column_of_bukhari(bukhari, monkeypatch):
    """The paper's column leaves out the cap of 0.004 that its Eq. 12 has."""
    monkeypatch.setattr(bukhari_2010, "STRAIN_CAP", np.inf)
    quotient = over_printed(bukhari, "eq12", reliab.predict(bukhari, "bukhari-2010")["predicted"])
    assert len(quotient) == 60
    noted = quotient.pop("Bukhari 2010 D6")
    assert 1 / noted == pytest.approx(0.91, abs=0.01)
    np.testing.assert_allclose(quotient, 1, rtol=0.03)


def test_the_khalifa_column_of_bukhari(bukhari):
    """Beam B5 has 10 mm of effective width, so its ratio turns on the rounding of tf."""
    predicted = reliab.predict(bukhari, "khalifa-1998")["predicted"]
    quotient = over_printed(bukhari, "khalifa", predicted)
    assert len(quotient) == 36
    noted = quotient.pop("Adhikary 2004 B5")
    assert 1 / noted == pytest.approx(1.12, abs=0.01)
    np.testing.assert_allclose(quotient, 1, rtol=0.03)


def test_the_tr55_column_of_bukhari(bukhari):
    quotient = over_printed(bukhari, "tr55", reliab.predict(bukhari, "tr55-2004")["predicted"])
    assert len(quotient) == 33
    np.testing.assert_allclose(quotient, 1, rtol=0.03)


# Matthys (2000), Tables 4-1 and 4-6, in MPa, mm, mm/m and kN. BS1 and BS3 are also Table 4-5.
MATTHYS = pd.DataFrame(
    [
        ("BS1", None, 35.0, 200, None, 133.6, 60.2, None, None, 193.8),
        ("BS2", "wrapped", 33.8, 200, 400, 129.6, 60.2, 8.54, 24.4, 214.2),
        ("BS3", None, 37.5, 400, None, 141.7, 30.2, None, None, 171.8),
        ("BS5", "U", 36.0, 400, 300, 136.9, 30.2, 6.52, 24.8, 191.9),
        ("BS6", "wrapped", 35.8, 400, 400, 136.2, 30.2, 8.56, 24.4, 190.8),
        ("BS7", "wrapped", 34.7, 400, 200, 136.6, 30.2, 8.12, 46.4, 213.2),
    ],
    columns=["name", "scheme", "fcm", "ss", "sf", "Vc", "Vws", "eps_eff", "Vwf", "VR"],
).set_index("name")
BW, D, EF = 200, 407, 281000  # Appendix D; Ef is the modulus at failure


def matthys_frp(beam):
    """ρf, and Vwf in N, for strips 50 mm wide and 0.111 mm thick."""
    rho_f = 2 * 0.111 * 50 / (BW * beam.sf)
    inputs = {"scheme": beam.scheme, "bw": BW, "d": D, "a_over_d": 3.07, "fc": beam.fcm}
    inputs |= {"Ef": EF, "ffu": 3500, "rho_f": rho_f, "angle": 90}
    return rho_f, evaluate(all_models()["matthys-2000"].equation, inputs)


@pytest.mark.parametrize("name", MATTHYS.dropna().index)
def test_the_frp_terms_of_matthys(name):
    beam = MATTHYS.loc[name]
    rho_f, Vwf = matthys_frp(beam)
    assert Vwf / 1000 == pytest.approx(beam.Vwf, rel=0.01)
    assert 1000 * Vwf / (rho_f * BW * 0.9 * D * EF) == pytest.approx(beam.eps_eff, rel=0.01)


@pytest.mark.parametrize("name", MATTHYS.index)
def test_the_concrete_steel_and_total_of_matthys(name):
    """His concrete term takes the mean tensile strength, from fck = fcm - 8 MPa.

    A γc of 0.7 turns the code's fractile into that mean. The links' strength is the 590 MPa of his
    Section 3.3; with the 560 MPa of his Table 4-2, Vws would be 4% below the printed value.
    """
    beam, code, mean = MATTHYS.loc[name], all_parent_codes()["env-1992"], {"gamma_c": 0.7}
    rho_w = 2 * np.pi * 3**2 / (BW * beam.ss)
    inputs = {"bw": BW, "d": D, "fc": beam.fcm - 8, "rho_w": rho_w, "fyw": 590, "rho_l": 0.0233}
    Vwf = 0.0 if pd.isna(beam.sf) else matthys_frp(beam)[1]

    Vc = evaluate(code.unstrengthened, inputs | {"rho_w": 0.0}, mean) / 1000
    Vws = evaluate(code.unstrengthened, inputs, mean) / 1000 - Vc
    total = evaluate(code.strengthened, inputs | {"Vf": Vwf, "Vf_nominal": Vwf}, mean) / 1000

    assert Vws == pytest.approx(beam.Vws, rel=0.03)
    assert total == pytest.approx(beam.VR, rel=0.03)
    if name == "BS7":
        # Its printed Vc exceeds that of BS1, whose concrete is stronger, so no rule gives both.
        assert Vc / beam.Vc == pytest.approx(0.953, abs=0.005)
    else:
        assert Vc == pytest.approx(beam.Vc, rel=0.03)


def test_aci_reproduces_the_u_wrap_of_the_2017_edition():
    bw, rho_f = 305, 2 * 0.1651 * 254 / (305 * 304.8)
    Vf = aci_440_2r_02.Vf("U", bw, 406, 20.7, 227530, 0.95 * 0.017 * 227530, 0.1651, rho_f, 90)
    assert Vf == pytest.approx(80.8e3, abs=50)
