"""Reading tables of published bounds."""

from punchplan.parsers.benchmarks import bounds_table, progen_base
from punchplan.parsers.text_tools.decoding import decode

from support import CORPUS, needs_corpus


def test_solution_table():
    text = "Results\n====\nPar Inst UB LB Author\n 1, 2, 50, 48, Möhring\n 2  1  16384 16384\n 3  1  9  9 *\n===\n"
    table = bounds_table.read(decode(text.encode("latin-1"), "j60lb.sm"))
    assert table.entries == [("j601_2.sm", 48, 50, False), ("j602_1.sm", None, None, True), ("j603_1.sm", 9, 9, False)]
    assert table.find("old/J601_2.SM").upper == 50


@needs_corpus
def test_published_tables_and_base_files():
    def text(name):
        return decode((CORPUS / name).read_bytes(), name)

    assert bounds_table.read(text("solutions/j30opt.sm")).find("j301_1.sm")[1:3] == (43, 43)
    assert bounds_table.read(text("solutions/j120hrs.sm")).find("j1201_1.sm")[1:3] == (None, 105)
    assert bounds_table.read(text("solutions/n0opt.mm")).find("n01_1.mm").infeasible
    known = bounds_table.read(text("known.csv"))
    assert known.find("x/progen-max/j10/PSP106.SCH").file == "progen-max/j10/PSP106.SCH"
    assert known.find("elsewhere/PSP106.SCH") is None
    later = text("progen-base/later-port.bas")
    assert (progen_base.read(later).trials, len(later.warnings)) == (200, 2)
