"""Run the main commands once in a new environment that has the least version of every dependency that we declare."""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXTRAS = ("cpsat", "stats", "mpp", "excel", "cluster")
COMMANDS = """
network fixtures/hall.xml -o {out}/hall.html
resources fixtures/dam.net -o {out}/dam.lst
solve fixtures/hall.xml --schedules 200 -o {out}/hall.xlsx
network {out}/hall.xlsx -o {out}/workbook.lst
generate progen --activities 60 --resource-strength 0.2 -o {out}/new.sm
solve {out}/new.sm --schedules 500 -o {out}/auto.json
solve {out}/new.sm --method cpsat --schedules 500 -o {out}/cpsat.json
check {out}/new.sm --schedule {out}/cpsat.json
generate selection --projects 3 --modes 2 -o {out}/pool.json
select {out}/pool.json --method cpsat --schedules 500 -o {out}/pool.lst
tradeoff fixtures/cases/tradeoff/portfolio-1.json --method cpsat --approach goal --schedules 500 -o {out}/front.lst
compare fixtures/cases/method-results.csv -o {out}/compared.lst
network fixtures/hall.xml --from mpp -o {out}/through-mpxj.lst
convert fixtures/formats --to json -o {out}/converted/
"""
ON_A_CLUSTER = """
import sys
from distributed import LocalCluster
from punchplan.cli.main import main
with LocalCluster(n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None) as cluster:
    sys.exit(main(["convert", "fixtures/formats", "-q", "-o", sys.argv[1], "--cluster", cluster.scheduler_address]))
"""


def oldest():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = [*project["dependencies"], *(own for extra in EXTRAS for own in project["optional-dependencies"][extra])]
    if unbounded := [own for own in declared if ">=" not in own]:
        raise SystemExit(f"no least version is declared for {unbounded}")
    return [own.replace(">=", "==") for own in declared]


def run(*command):
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stdout[-3000:]}{done.stderr[-3000:]}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as out:
        run(sys.executable, "-m", "venv", f"{out}/venv")
        run(f"{out}/venv/bin/pip", "install", "--no-compile", ".", *oldest())
        for line in COMMANDS.strip().splitlines():
            run(f"{out}/venv/bin/punchplan", *(word.format(out=out) for word in line.split()))
        run(f"{out}/venv/bin/python", "-c", ON_A_CLUSTER, f"{out}/far/")
    print("the main commands run on", *oldest())
