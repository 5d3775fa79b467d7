"""Small pieces of arithmetic that several layers share."""

DAY_S = 86_400.0


def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


def rounded(value: float | None) -> float | None:
    """To the three decimals that JSON results carry."""
    return None if value is None else round(float(value), 3)
