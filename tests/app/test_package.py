import shutil
import subprocess
import sys
import zipfile

from support import DAM, ROOT

FOLDERS = {
    "app": "punchplan",
    "engine": "punchplan/engine",
    "parsers": "punchplan/parsers",
    "reports": "punchplan/reports",
}


def test_the_wheel_holds_every_source_file_and_runs_outside_the_checkout(tmp_path):
    source = tmp_path / "source"
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__", "*.egg-info"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    expected = {
        f"{package}/{path.relative_to(source / folder)}"
        for folder, package in FOLDERS.items()
        for path in (source / folder).rglob("*")
        if path.is_file()
    }
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", source], check=True, capture_output=True
    )
    with zipfile.ZipFile(next(source.glob("dist/*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info" not in name} == expected
        wheel.extractall(tmp_path / "site")
    result = subprocess.run(
        [sys.executable, "-m", "punchplan", "solve", DAM], cwd=tmp_path / "site", capture_output=True, text=True
    )
    assert "TOTAL DURATION = 223 WEEKS" in result.stdout


def test_starting_imports_no_heavy_library():
    code = "import sys, punchplan.cli.main; print(*{'numpy', 'lark', 'rich', 'ortools', 'scipy'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"
