"""Tables whose columns are found by what they hold."""

import csv
import io
from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import punchplan
from punchplan import ReadError
from punchplan.parsers.tables.free_table.grid import Grid
from punchplan.reading import ReadOptions, document_from, open_input
from punchplan.sources import Source

from support import CORPUS, FIXTURES, needs_corpus


def table(content, name="plan.csv", **options):
    reading = ReadOptions(**options)
    data = content if isinstance(content, bytes) else content.encode()
    return document_from(open_input(Source(name, data), reading), reading)


def length_of(document):
    result = punchplan.analyse(document)
    return getattr(result, "exact_duration", result.duration)


@pytest.mark.parametrize(
    ("content", "length"),
    [
        ("Task Name,Duration,Predecessors\nDig,4,\nPour,3,dig", 7),
        ('Task,Days,Needs\n"Dig, deep",4,\nForm,5,\nPour,3,"Dig, deep, Form"', 8),
        ("A;10;-\nB;4;A", 14),
        ("x,y,z\nA,2,keine\nB,3,keine\nC,4,keine\nD,1,ABC", 5),
        ("ID,Duration,Predecessors\nA,3,na\nB,2,0\nC,1,\"['A', 'B']\"", 4),
        ("ID,Duration,Predecessors\n1.0,3,\n2.0,2,1\n3.0,2,2.0", 7),
        ("Code,Time,Followed by\nA,3,B C\nB,2,\nC,4,", 7),
        ("Code,Time,After\nA,3,\nB,5,\nC,4,A\nC,4,B", 9),
        ("From,To,Days\n1,2,3\n1,3,1\n2,3,4\n3,4,2", 9),
        ("Activity,Time\n1-2,3\n1-3,1\n2-3,4\n3-4,2", 9),
        ("ID,Duration,Predecessors\nA,1 wk,\nB,4 hrs,A\nC,1.5 days,B", 7),
        ("ID,Optimistic,Most likely,Pessimistic,After\nA,1,2,9,\nB,2,2,5,A", 5.5),
        ('ID,Duration,After\nA,"(1, 2, 9)",\nB,2-2-5,A', 5.5),
        ("ID,Name,Duration,Predecessors\n1,Build,10,\n1.1,Dig,4,\n1.2,Pour,3,1.1\n2,Hand over,1,1", 8),
        ("ID,Qq,Duration,After,Cost\na,1,10,,\nb,1.1,4,,5\nc,1.2,3,b,6\nd,2,1,a,7", 8),
        ("Shed\n\nID,Duration,After\n,(days),\nA,3,\nB,2,A\nTotal,5,\nChecked by the site office", 5),
        ("Task,Duration,After\nA,2,\nB,3,\nC,1,A,B", 4),
        ("Name,Duración,Predecesoras\nDig,4 días,\nPour,3 días,1CC+2 días", 5),
        ("ID,Duration,Predecessors\n1,5,\n2,3,1-FS=P-1D", 7),
        ("ID,Duration,Predecessors\n1,4,\n2,3,1SS+50%", 5),
        ("Code;Days;After\nA;3;-\nB;5;-\nE;9;-\nD;6;A e B", 11),
        ("Code;Days;After\na;3;-\nb;5;-\ne;9;-\nd;6;a e b", 15),
        ("Code,Days,After\na,3,-\nb,5,-\nc,1,AB", 6),
        ("x,y,z\nA,3,Bắt đầu\nB,5,Sau A", 8),
        ("x,y,z\nA,٣,无\nB,٥,无\nC,٢,A・B", 7),
        ("Code,Days,Followed by\nA,3,B\nB,5,Fine", 8),
        ("Work;Preceding;Days\n1-2;0;3\n1-3;0;5\n2-3;1;0\n3-4;2;6", 11),
        ("ID,Duration,Predecessor,Lag\nA,3,,\nB,5,A,2\nC,4,B,-1", 13),
        ("ID,Duration,Predecessor,Kind\nA,3,,\nB,5,A,FS\nC,4,B,SS", 8),
        ('ID,Duration,Predecessor,Kind,Lag\nA,3,,,\nB,9,,,\nC,4,"A,B","FS,SS","1,2"', 9),
        ("ID,Duration,Predecessor\nA,3,\nB,5,\nC,4,A\n,,B", 9),
        ("ID,Duration,Predecessor Details\nA10,5,\nA20,4,A10: SS 2", 6),
        ("ID,After,tm,to,tp\nA,,2,1,9\nB,A,2,2,5", 5.5),
        ("ID,Days,After,Note\nA,3,,\nB,2,A,\n,5,,Jumlah", 5),
        ("ID,After,Time,\n,,Normal,Crash\nA,,3,2\nB,A,5,3", 8),
        ("ID,Days,After,Done %\n,-,,%\nA,3,,5\nB,2,A,0", 5),
        ("ID,Name,Days,After\n1,Dig,3,\n2,Pour,2,1\n\nID,Name,e-mail,Role\n1,Mason,,Default", 5),
        ("a,b,c,d\nA,,2,2\nB,A,3,5\nC,B,1,6\nD,B,4,9\nE,C D,2,11\nF,E,3,14", 14),
    ],
)
def test_the_shapes_of_real_tables(content, length):
    assert length_of(table(content)) == pytest.approx(length)


@pytest.mark.parametrize(
    ("content", "said", "columns", "length"),
    [
        ("a,b,c\nA,2,B\nB,3,C\nC,1,", 'predecessors=c" or --columns "successors=c', {"successors": "c"}, 6),
        ("a,b,c,d\nA,2,7,\nB,3,9,A", 'duration=b" or --columns "duration=c', {"duration": "c"}, 16),
        ("a,b,c\n1,7,\n2,9,1", "column of numbers hold links", {"predecessors": "3"}, 16),
        ("a,b\nDig,7\nPour,9", "predecessors=none", {"predecessors": "none"}, 9),
    ],
)
def test_two_readings_are_refused_with_the_options_that_settle_them(content, said, columns, length):
    with pytest.raises(ReadError, match=said):
        table(content)
    assert length_of(table(content, columns=columns)) == length


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("Code,Time,After\nA,3,\nB,2,A\nC,1,Q", "4:5: .*'Q' names no activity"),
        ("ID,Time,After\n1,3,\n2,2,1\n4,1,3\n5,1,4", "'3' names no activity"),
        ("Code,Time,After\nA,3,\nB,,A\nC,1,B", "expected a duration"),
        ("Code,Time,After\nA,3,\nB,2,A\nB,4,A", "'B' comes twice"),
        ("Code,Time,After,Note\nA,3,,\nB,2,,\nC,1,A,B,late", "no heading"),
        ("Code,Time,After,Lag\nA,3,,\nB,2,A,soon", "expected one lag"),
        ("Code;Time;After\nA;1.250;\nB;2;A", "thousands mark"),
    ],
)
def test_a_slip_is_refused_at_its_cell(content, said):
    with pytest.raises(ReadError, match=said):
        table(content)


def test_an_export_keeps_its_resources_constraints_progress_and_other_columns():
    plan = table(
        "ID,Name,Duration,Start,Finish,Predecessors,Resource Names,"
        "Constraint Type,Constraint Date,% Complete,Cost,Crew\n"
        "1,Dig,5 days,01/03/27,05/03/27,,Mason[50%];Crane,As Soon As Possible,NA,40%,300,2\n"
        "2,Pour,2 days,10/03/27,11/03/27,1,Crane,Start No Earlier Than,10/03/27,0%,120,1\n"
    )
    dig, pour = plan.tasks
    assert plan.start == datetime(2027, 3, 1, 8)
    assert [(own.resource, own.units) for own in plan.assignments if own.task == "1"] == [
        ("Crew", 2),
        ("Mason", 0.5),
        ("Crane", 1),
    ]
    assert (dig.progress.per_cent, dig.fields[0].value, plan.custom_fields[0].name) == (40, "300", "Cost")
    assert pour.constraints[0][:2] == ("start no earlier than", datetime(2027, 3, 10, 8))
    assert punchplan.analyse(plan).agreement.share == 1


def test_work_that_starts_on_a_saturday_shows_a_week_of_seven_days():
    plan = table("ID,Name,Begin date,Duration\n1,Survey,13/03/2027,3")
    assert punchplan.analyse(plan).activities[0].early_start_at.date() == date(2027, 3, 13)


def test_the_columns_are_named_in_one_line():
    plan = punchplan.read_plan(FIXTURES / "kitchen.csv")
    assert "id = 'Stap', name = 'Wat', duration = 'Werk', predecessors = 'Na'" in plan.warnings[0]


@pytest.mark.parametrize(
    ("names", "encoding"),
    [("场地平整 钢筋绑扎", "gbk"), ("基础开挖 管道安装", "gbk"), ("철근 배근 외벽 마감", "cp949")],
)
def test_chinese_and_korean_are_told_apart(names, encoding):
    assert table(f"id,name,duration\nA,{names},4\n".encode(encoding)).activities[0].name == names


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.data())
def test_columns_in_any_order_under_any_headings_give_the_longest_path(data):
    finishes, rows = [], []
    for row in range(data.draw(st.integers(2, 9))):
        before = data.draw(st.sets(st.integers(0, row - 1), min_size=1, max_size=3)) if row else ()
        duration = data.draw(st.integers(4, 40)) / 2
        finishes.append(duration + max((finishes[own] for own in before), default=0))
        rows.append([f"T{row}", f"{duration:g}", separator_joined(data, before), f"work of kind {row}"])
    order = data.draw(st.permutations(range(4)))
    content = io.StringIO()
    csv.writer(content).writerows([row[at] for at in order] for row in [["qa", "qb", "qc", "qd"], *rows])
    assert length_of(table(content.getvalue())) == max(finishes)


def separator_joined(data, rows):
    return data.draw(st.sampled_from([",", ", ", " ", ";", "/"])).join(f"T{row}" for row in sorted(rows))


def public_tables():
    with (CORPUS / "tables" / "answers.tsv").open() as answers:
        for row in csv.DictReader(answers, delimiter="\t"):
            yield row["file"], (CORPUS / "tables" / row["file"]).read_bytes(), float(row["duration"])


@needs_corpus
def test_public_tables_give_their_durations():
    pytest.importorskip("python_calamine")
    for name, data, length in public_tables():
        assert length_of(table(data, name)) == pytest.approx(length, abs=1e-3), name


@needs_corpus
def test_under_nonsense_headings_a_public_table_reads_the_same_or_is_asked_about():
    pytest.importorskip("python_calamine")
    read = 0
    for name, data, length in public_tables():
        text = open_input(Source(name, data), ReadOptions()).text
        grid, lines = Grid(text), list(text.lines)
        headings = enumerate(grid.headings[: grid.headed_width])
        lines[grid.line] = grid.delimiter.join(own and "zq" + chr(ord("a") + at) * 3 for at, own in headings)
        try:
            document = table("\n".join(lines))
        except ReadError as refusal:
            assert "? Give --columns" in str(refusal), name
        else:
            assert length_of(document) == pytest.approx(length, abs=1e-3), name
            read += 1
    assert read >= 14
