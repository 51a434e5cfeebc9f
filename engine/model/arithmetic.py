"""Whole-number arithmetic that Python has no operator for."""


def ceil_div(dividend: int, divisor: int) -> int:
    """The quotient, rounded up. Unlike `math.ceil` of a float, it is exact for numbers of any size."""
    return -(-dividend // divisor)
