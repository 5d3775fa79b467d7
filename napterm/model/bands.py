"""The names and edges of the EEG bands."""

# NeuroSky's eight bands, in Hz.
EIGHT_BAND_EDGES = {
    "delta": (0.5, 2.75),
    "theta": (3.5, 6.75),
    "low_alpha": (7.5, 9.25),
    "high_alpha": (10.0, 11.75),
    "low_beta": (13.0, 16.75),
    "high_beta": (18.0, 29.75),
    "low_gamma": (31.0, 39.75),
    "mid_gamma": (41.0, 49.75),
}
# The bands of sleep research, in Hz.
FIVE_BAND_EDGES = {
    "delta": (0.5, 4.0),
    "theta": (4.0, 8.0),
    "alpha": (8.0, 12.0),
    "sigma": (12.0, 16.0),
    "beta": (16.0, 30.0),
}
# Muse's bands, in Hz. Alpha and beta share the range of sigma.
MUSE_BAND_EDGES = {
    "delta": (1.0, 4.0),
    "theta": (4.0, 8.0),
    "alpha": (7.5, 13.0),
    "beta": (13.0, 30.0),
    "gamma": (30.0, 44.0),
}
EIGHT_BANDS = tuple(EIGHT_BAND_EDGES)
FIVE_BANDS = tuple(FIVE_BAND_EDGES)
MUSE_BANDS = tuple(MUSE_BAND_EDGES)
BAND_SETS = (FIVE_BANDS, EIGHT_BANDS, MUSE_BANDS)
