"""Fuzz one parser with atheris, from our own fixtures: python scripts/fuzz.py deck -max_total_time=60

Anything but a PunchplanError is a find, and so is an accepted instance that the model itself would refuse.
"""

import shutil
import sys
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["punchplan"]):
    import punchplan
    from punchplan.conversion import convert
    from punchplan.parsers.benchmarks import bounds_table, progen_base
    from punchplan.parsers.decks.fortran.layout import read_layout
    from punchplan.parsers.own_formats.schedule import read_schedule
    from punchplan.parsers.tables.results_table import read_samples
    from punchplan.parsers.text_tools.decoding import decode
    from punchplan.reading import ReadOptions, as_instance, document_from, open_input
    from punchplan.sources import Source

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "fixtures"
BESIDE = {"small.sm": (FIXTURES / "formats/small.sm").read_bytes()}
TINY = punchplan.read(FIXTURES / "tiny.json")
TEXT_READERS = {
    "progen-base": progen_base.read,
    "bounds": bounds_table.read,
    "layout": read_layout,
    "results": lambda text: read_samples([text], "method", None),
    "schedule": lambda text: read_schedule(text, TINY),
}


def try_one(name, data):
    instance = None
    with suppress(punchplan.PunchplanError):
        if name in TEXT_READERS:
            TEXT_READERS[name](decode(data, "input"))
        else:
            reading = ReadOptions(None if name == "detection" else name)
            document = document_from(open_input(Source("input", data, None, BESIDE), reading), reading)
            if isinstance(document, punchplan.Plan):
                punchplan.analyse(document)
                for target in ("mspdi", "xer", "sdef", "plan"):
                    with suppress(punchplan.PunchplanError):
                        convert(document, target, allow_loss=True, pin_dates=True)
            instance = as_instance(document)
    if instance and replace(instance) != instance:
        raise AssertionError("the reader's instance is not in normal form")


if __name__ == "__main__":
    target = sys.argv.pop(1)
    with tempfile.TemporaryDirectory() as seeds:
        samples = [*FIXTURES.glob("formats/*"), *FIXTURES.glob("tiny.*"), *FIXTURES.glob("json-v1/*/*")]
        samples += [*FIXTURES.glob("plans/*"), FIXTURES / "json-v2/depot.json"]
        samples += [FIXTURES / "candidates.csv", FIXTURES / "tiny-schedule.csv", FIXTURES / "cases/method-means.csv"]
        samples += [FIXTURES / "json-v1/everything.json", ROOT / "parsers/decks/fortran/standard.layout"]
        for number, path in enumerate(samples):
            shutil.copy(path, f"{seeds}/{number}")
        Path(seeds, "table").write_text("Par Inst UB LB\n1 1 50 48\n")
        Path(seeds, "known").write_text("file,lower,upper\na.sm,4,5\n")
        atheris.Setup(
            [*sys.argv, seeds, "-timeout=5", f"-artifact_prefix={tempfile.gettempdir()}/"],
            lambda data: try_one(target, data),
        )
        atheris.Fuzz()
