"""MPXJ as a referee. It runs in a process of its own, since a JVM can be neither stopped nor forked.

It reads a list of jobs as JSON from stdin, and prints what MPXJ sees in each job's `path`. A job may name a
`scheduler` to run first, and a file to `write` as `format`, or as MPX in a `language`.
The job `{"schema": true}` gives the XML schema.
"""

import json
import sys

import jpype
import mpxj  # noqa: F401  (puts its jars on the class path)

jpype.startJVM("-Dlog4j2.statusLoggerLevel=OFF", "-XX:TieredStopAtLevel=1", convertStrings=True)


def java(name):
    return jpype.JClass(f"org.mpxj.{name}")


def text(value):
    return None if value is None else str(value)


def number(value):
    return round(float(value or 0), 2)


def hours(duration, project):
    if duration is None:
        return 0
    return number(duration.convertUnits(java("TimeUnit").HOURS, project.getProjectProperties()).getDuration())


def link(relation, project):
    lag = relation.getLag()
    amount = str(lag) if "PERCENT" in lag.getUnits().name() else hours(lag, project)
    return [key(relation.getPredecessorTask()), str(relation.getType()), amount]


def key(task):
    return task.getActivityID() or str(task.getUniqueID())


def assignment(own, project):
    return {
        "resource": text(own.getResourceUniqueID() if own.getResource() else None),
        "name": own.getResource() and own.getResource().getName(),
        "units": number(own.getUnits()) / 100,
        "work": hours(own.getWork(), project),
        "cost": number(own.getCost()),
    }


def task_facts(task, project):
    parent, calendar = task.getParentTask(), task.getCalendar()
    return {
        "name": (task.getName() or "").strip(),
        "parent": parent and key(parent),
        "summary": task.getSummary(),
        "hours": hours(task.getDuration(), project),
        "start": text(task.getStart()),
        "finish": text(task.getFinish()),
        "early": [text(task.getEarlyStart()), text(task.getEarlyFinish())],
        "late": [text(task.getLateStart()), text(task.getLateFinish())],
        "actual": [text(task.getActualStart()), text(task.getActualFinish()), number(task.getPercentageComplete())],
        "constraint": text(task.getConstraintDate()),
        "calendar": calendar and calendar.getName(),
        "notes": task.getNotes().strip(),
        "cost": number(task.getCost()),
        "baseline": [text(task.getBaselineStart()), text(task.getBaselineFinish())],
        "links": [link(relation, project) for relation in task.getPredecessors()],
        "assignments": [assignment(own, project) for own in task.getResourceAssignments()],
    }


def shifts(ranges):
    return [f"{own.getStart()}-{own.getEnd()}" for own in ranges or ()]


def calendar_facts(calendar):
    days = jpype.JClass("java.time.DayOfWeek").values()
    return {
        "name": (calendar.getName() or "").strip(),
        "week": [shifts(calendar.getHours(day)) for day in days],
        "exceptions": sorted(
            [str(own.getFromDate()), str(own.getToDate()), shifts(own)]
            for own in calendar.getExpandedCalendarExceptions()
        ),
    }


def schema_of(element_class):
    """Each child's name, whether it is required, and its type, from the classes that were made of Microsoft's XSD."""
    annotation = jpype.JPackage("jakarta.xml.bind.annotation")
    children = []
    for name in filter(None, element_class.getAnnotation(annotation.XmlType).propOrder()):
        field = element_class.getDeclaredField(name)
        element, kind = field.getAnnotation(annotation.XmlElement), field.getType()
        if kind.getSimpleName() == "List":
            kind = field.getGenericType().getActualTypeArguments()[0]
        has_children = kind.getName().startswith("org.mpxj.mspdi.schema") and kind.getSimpleName() != "Project"
        required = bool(element and element.required()) or kind.isPrimitive()
        tag = element.name() if element and element.name() != "##default" else name
        children.append([tag, required, schema_of(kind) if has_children else kind.getSimpleName()])
    return children


def done(job):
    if job.get("schema"):
        return schema_of(java("mspdi.schema.Project").class_)
    project = java("reader.UniversalProjectReader")().read(job["path"])
    properties = project.getProjectProperties()
    if scheduler := job.get("scheduler"):
        java(f"cpm.{scheduler}Scheduler")().schedule(project, properties.getStartDate())
    if language := job.get("language"):
        writer = java("mpx.MPXWriter")()
        writer.setLocale(jpype.JClass("java.util.Locale")(language))
        writer.write(project, job["write"])
    elif output := job.get("write"):
        java("writer.UniversalProjectWriter")(java("writer.FileFormat").valueOf(job["format"])).write(project, output)
    return {
        "tasks": {key(task): task_facts(task, project) for task in project.getTasks() if not task.getNull()},
        "calendars": {str(own.getUniqueID()): calendar_facts(own) for own in project.getCalendars()},
    }


def outcome(job):
    try:
        return done(job)
    except jpype.JException as error:
        return {"error": str(error)}


print(json.dumps([outcome(job) for job in json.load(sys.stdin)]))
