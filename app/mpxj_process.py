"""The process in which MPXJ translates files. A JVM can be neither stopped nor forked, so it gets one to itself.

A request is a line of JSON and then the file's bytes, and an answer a line of JSON and then the translation's.
"""

import json
import os
import sys
import threading
from typing import IO, Any

# MPXJ can loop for ever on a damaged file.
_MOST_SECONDS = 300
_PRIMAVERA = ("Primavera", "P3", "SureTrak")


def send(stream: IO[bytes], head: dict[str, Any], data: bytes = b"") -> None:
    stream.write(json.dumps({**head, "size": len(data)}).encode() + b"\n" + data)
    stream.flush()


def receive(stream: IO[bytes]) -> tuple[dict[str, Any], bytes] | None:
    """None once the other side has gone."""
    if not (line := stream.readline()):
        return None
    head = json.loads(line)
    data = stream.read(head["size"])
    return (head, data) if len(data) == head["size"] else None


def _translated(java: Any, data: bytes, picked: str | None) -> tuple[dict[str, Any], bytes]:
    """Primavera's files become XER, which keeps P6's rules, and all others MS Project XML."""
    projects = list(
        java("org.mpxj.reader.UniversalProjectReader")().readAll(java("java.io.ByteArrayInputStream")(data))
    )
    if not projects:
        return {"error": "MPXJ finds no project in it"}, b""
    properties = [project.getProjectProperties() for project in projects]
    names = [each.getProjectID() or each.getName() or each.getProjectTitle() or "" for each in properties]
    if picked is not None and picked not in names:
        return {"names": names}, b""
    if picked is not None:
        projects = [projects[names.index(picked)]]
    output = java("java.io.ByteArrayOutputStream")()
    if properties[0].getFileApplication() in _PRIMAVERA:
        format_name, others, writer = "xer", [], java("org.mpxj.primavera.PrimaveraXERFileWriter")()
        writer.setCharset(java("java.nio.charset.StandardCharsets").UTF_8)
        writer.write(java("java.util.ArrayList")(projects), output)
    else:
        format_name, others, writer = "mspdi", names[1 : len(projects)], java("org.mpxj.mspdi.MSPDIWriter")()
        writer.setWriteTimephasedData(True)  # Only this shows the gaps in split tasks.
        if properties[0].getFileApplication() == "GanttProject":
            _hold_typed_starts(java, projects[0])
        writer.write(projects[0], output)
    skipped = sorted({str(error.getMessage()) for project in projects for error in project.getIgnoredErrors()})
    return {"format": format_name, "others": others, "skipped": skipped}, bytes(output.toByteArray())


def _hold_typed_starts(java: Any, project: Any) -> None:
    """In GanttProject a task stays where it was put, unless a link pushes it."""
    for task in project.getTasks():
        if task.getStart() and not task.hasChildTasks():
            task.setConstraintType(java("org.mpxj.ConstraintType").START_NO_EARLIER_THAN)
            task.setConstraintDate(task.getStart())


def serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Java's libraries print to stdout.
    import jpype
    import mpxj  # noqa: F401  (puts its jars on the class path)

    try:
        jpype.startJVM(
            "-Dlog4j2.statusLoggerLevel=OFF", "-Djava.awt.headless=true", "-XX:TieredStopAtLevel=1", convertStrings=True
        )
    except (OSError, RuntimeError, ValueError):
        send(answers, {"ready": False})
        return
    send(answers, {"ready": True})
    while request := receive(sys.stdin.buffer):
        head, data = request
        watchdog = threading.Timer(_MOST_SECONDS, os._exit, [1])
        watchdog.start()
        try:
            send(answers, *_translated(jpype.JClass, data, head["project"]))
        except jpype.JException as error:
            send(answers, {"error": f"MPXJ reports: {error.getMessage() or error}"})
        finally:
            watchdog.cancel()


if __name__ == "__main__":
    serve()
    os._exit(0)
