"""Figures as keys, captions and labels write them."""


def percent(share: float) -> str:
    """Return a percentage to one decimal, or to as many as keep it from reading 0 or 100."""
    rounded = (round(100 * share, decimals) for decimals in range(1, 7))
    return f"{next((value for value in rounded if 0 < value < 100), 100 * share):.8g}%"
