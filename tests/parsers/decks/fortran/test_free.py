"""List-directed cards."""

from punchplan import Link

from support import parsed


def test_list_directed_forms():
    deck = "'O''NEILL WEIR', 5,7,76, 3, 2\n1 DIG 10 6*0\n2,\"POUR, CURE\",4,,,,26,9,76\n"
    deck += "3 'END' 0 /\n1 0\n2 1\n1 35\n3,2,1,,2/\n2*1 2*\n"
    instance = parsed(deck)
    assert (instance.name, instance.activities[1].name, instance.activities[1].finish_by) == (
        "O'NEILL WEIR",
        "POUR, CURE",
        12,
    )
    assert list(instance.links) == [Link("1", "2", "FS", -3), Link("1", "3"), Link("2", "3")]
    assert instance.listing.prints == ("calendar", "successors")
