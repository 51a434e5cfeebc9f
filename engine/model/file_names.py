"""The endings that compression adds to a file's name, and that say nothing of what the file is."""

import re

COMPRESSED_ENDINGS = (".gz", ".bz2", ".xz", ".Z")
ANY_COMPRESSED_ENDING = "|".join(map(re.escape, COMPRESSED_ENDINGS))
"""For use in a regular expression that ignores letter case."""


def plain_name(name: str) -> str:
    """weir.net for weir.net.gz."""
    return re.sub(f"({ANY_COMPRESSED_ENDING})$", "", name, flags=re.IGNORECASE)
