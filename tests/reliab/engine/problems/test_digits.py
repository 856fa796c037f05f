import numpy as np

from reliab.engine.problems.digits import beta_and_pf


def test_the_text_is_that_of_pythons_own_formatting():
    rng = np.random.default_rng(0)
    beta = np.append(rng.uniform(-9.99, 9.99, 5000), [0, -1e-9, 0.9999996, 3, -3, 1])
    pf = np.append(
        10 ** rng.uniform(-99, 0, 5000), [1, 0.1, 9.999996e-5, 9.999994e-5, 0.9999996, 1e-23]
    )
    assert beta_and_pf(beta, pf, ",x\n") == [
        f",{b:.6f},{p:.5e},x\n" for b, p in zip(beta, pf, strict=True)
    ]
