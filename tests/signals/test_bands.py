import numpy as np
import pytest

from napterm.signals.bands import band_shares, power_spectrum

SHARES = [0.057, 0.154, 0.026, 0.485, 0, 0.239, 0.038, 0]


def five_sines(rate_hz):
    time_s = np.arange(rate_hz) / rate_hz
    sines = {2: 150, 5: 200, 10: 400, 20: 250, 35: 100}
    return sum(size * np.sin(2 * np.pi * hz * time_s) for hz, size in sines.items())


def test_total_power_is_the_same_in_both_domains():
    signal = five_sines(512)
    assert np.mean(signal**2) == pytest.approx(147_500)
    assert power_spectrum(signal).sum() == pytest.approx(147_500, rel=0.01)


@pytest.mark.parametrize("rate_hz", [512, 256, 125])
def test_the_eight_shares_at_any_rate_and_offset(rate_hz):
    shares = band_shares(five_sines(rate_hz) + 900)
    assert shares == pytest.approx(SHARES, abs=0.0005)
    assert shares.sum() == pytest.approx(1)


def test_the_nyquist_bin_is_not_doubled():
    assert power_spectrum((-1.0) ** np.arange(512)).sum() == pytest.approx(1)


def test_each_row_is_a_second_and_a_flat_one_has_no_shares():
    shares = band_shares([five_sines(512), np.full(512, 7.0)])
    assert shares[0] == pytest.approx(SHARES, abs=0.0005)
    assert not shares[1].any()
