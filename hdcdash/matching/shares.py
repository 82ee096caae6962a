"""Shares of pairs in words that stay true at none, one and all."""


def percent(share: float) -> str:
    """A share above 0 and under 1 as a percentage, which is never rounded to 0% or 100%."""
    if share < 0.001:
        return "under 0.1%"
    if share > 0.99:
        return "over 99%"
    return f"{share:.0%}" if share >= 0.01 else f"{share:.1%}"


def portion(n: int, n_all: int) -> str:
    """The words for n of n_all that go before "of the matches", such as "none" or "13%"."""
    if n == 0:
        return "none"
    if n == n_all:
        return "all"
    return "one" if n == 1 else percent(n / n_all)
