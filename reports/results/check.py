"""The report of `check`."""

from collections.abc import Iterator, Sequence

from ...engine.checking import CheckResult
from ...engine.model import Instance
from ...engine.model.plan import Outline, Plan
from ..document import Document, document_for
from ..text import Cell
from .presentation import Contents, Presentation, notes


def present(instance: Instance | Plan, result: CheckResult, contents: Contents) -> Presentation:
    activities = list(Outline(instance.tasks).activities()) if isinstance(instance, Plan) else instance.activities
    counts = {
        "activities": len(activities),
        "resources": len(instance.resources),
        "links": len(instance.links),
    }

    def fields() -> dict[str, object]:
        return {
            "valid": result.valid,
            "violations": list(result.violations),
            "makespan": result.makespan,
            **counts,
        }

    def rows() -> Iterator[Sequence[Cell]]:
        yield ["valid", "violation", "source"]
        for violation in result.violations or [None]:
            yield [str(result.valid).lower(), violation, result.source]

    def document() -> Document:
        subject = "INPUT:" if result.makespan is None else "SCHEDULE:"
        facts = [(subject, "VALID" if result.valid else "NOT VALID")]
        if result.makespan is not None:
            facts.append(("MAKESPAN =", str(result.makespan)))
        facts += [(f"{name.upper()}:", str(count)) for name, count in counts.items()]
        blocks = notes("VIOLATIONS", result.violations) + notes("WARNINGS", result.warnings)
        return document_for(instance, "CHECK", [facts], blocks)

    return Presentation(fields, rows, document)
