"""Print, as JSON, the tasks that MPXJ sees in a file: `rewrite IN OUT` also saves it, `schedule IN` reschedules it."""

import json
import sys

import jpype
import mpxj  # noqa: F401  (puts its jars on the class path)

jpype.startJVM()
action, source, *output = sys.argv[1:]
project = jpype.JClass("org.mpxj.reader.UniversalProjectReader")().read(source)
properties = project.getProjectProperties()
if action == "rewrite":
    jpype.JClass("org.mpxj.mspdi.MSPDIWriter")().write(project, output[0])
else:
    jpype.JClass("org.mpxj.cpm.MicrosoftScheduler")().schedule(project, properties.getStartDate())


def days(duration):
    return float(duration.convertUnits(jpype.JClass("org.mpxj.TimeUnit").DAYS, properties).getDuration())


def described(task):
    return {
        "name": str(task.getName()),
        "days": days(task.getDuration()),
        "start": str(task.getStart()),
        "constraint": str(task.getConstraintDate()),
        "links": [
            [str(link.getPredecessorTask().getUniqueID()), str(link.getType()), days(link.getLag())]
            for link in task.getPredecessors()
        ],
        "units": {str(a.getResourceUniqueID()): float(a.getUnits()) / 100 for a in task.getResourceAssignments()},
    }


print(json.dumps({str(task.getUniqueID()): described(task) for task in project.getTasks()}))
