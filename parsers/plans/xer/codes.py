"""P6's words for things that the plan has its own for. The reader and the writer share them."""

from datetime import date
from typing import Literal

from ....engine.model.links import LinkType
from ....engine.model.plan.rules import LagCalendar
from ....engine.model.plan.tasks import ConstraintKind, TimeUnit
from ....engine.model.plan.user_data import Owner

ORIGIN = "xer"
HEADER, COLUMNS = "ERMHDR", "%F"
"""The keys under which a plan keeps the file's first line, and the columns of each table in order."""
WBS_PREFIX, CODE_PREFIX, FIELD_PREFIX = "WBS ", "code ", "field "
"""They come before P6's number in the ids of a summary, of an activity code and of a user field."""
DAY_ZERO = date(1899, 12, 30)
"""A calendar's exceptions count days from this one."""
LINE_BREAK = "\x7f\x7f"

LINK_TYPES: dict[str, LinkType] = {"PR_FS": "FS", "PR_SS": "SS", "PR_FF": "FF", "PR_SF": "SF"}
CONSTRAINTS: dict[str, ConstraintKind] = {
    "CS_ALAP": "as late as possible",
    "CS_MSOA": "start no earlier than",
    "CS_MSOB": "start no later than",
    "CS_MEOA": "finish no earlier than",
    "CS_MEOB": "finish no later than",
    "CS_MSO": "start on",
    "CS_MEO": "finish on",
    "CS_MANDSTART": "must start on",
    "CS_MANDFIN": "must finish on",
}
CONSTRAINT_COLUMNS = (("cstr_type", "cstr_date"), ("cstr_type2", "cstr_date2"))
EXTERNAL_DATES: dict[str, ConstraintKind] = {
    "external_early_start_date": "start no earlier than",
    "external_late_end_date": "finish no later than",
}
TASK_TYPES = {name: name for name in ("TT_Task", "TT_Rsrc", "TT_Mile", "TT_FinMile", "TT_LOE", "TT_WBS")}
MILESTONES: dict[str, Literal["start", "finish"]] = {"TT_Mile": "start", "TT_FinMile": "finish"}
PRIORITIES = {"PT_Lowest": 100, "PT_Low": 300, "PT_Normal": 500, "PT_High": 700, "PT_Top": 900}
LAG_CALENDARS: dict[str, LagCalendar] = {
    "rcal_Predecessor": "predecessor",
    "rcal_Successor": "successor",
    "rcal_ProjDefault": "project",
    "rcal_Project": "project",
    "rcal_24Hour": "elapsed",
}
FLOATS: dict[str, Literal["smaller", "start", "finish"]] = {
    "FT_FF": "finish",
    "FT_SS": "start",
    "FT_SF": "start",
    "FT_Min": "smaller",
    "FT_Total": "finish",
}
UNITS: dict[str, TimeUnit] = {"QT_Hour": "day", "QT_Week": "week"}
"""P6 shows work in hours by default, and durations in days."""
FIELD_OWNERS: dict[str, Owner] = {"TASK": "task", "PROJWBS": "task", "RSRC": "resource", "TASKRSRC": "assignment"}
VALUE_COLUMNS = ("udf_text", "udf_number", "udf_date")
RESOURCE_DETAILS = {"rsrc_short_name": "code", "email_addr": "email"}

SETTINGS_TABLES = frozenset(
    """CURRTYPE FINTMPL FINDATES OBS POBS MEMOTYPE UMEASURE COSTTYPE APPLYACTOPTIONS RSRCLEVELLIST SCHEDOPTIONS PHASE
    ACTVCODE NONWORK RISKTYPE TASKSUM TRSRCSUM TASKSUMFIN TRSRCSUMFIN UDFTYPE ACTVTYPE PCATTYPE PCATVAL RCATTYPE RCATVAL
    ROLES ROLERATE RSRCROLE ACCOUNT SHIFT SHIFTPER RSRCCURV RSRCCURVDATA DOCCATG DOCSTAT FUNDSRC LOCATION""".split()
)
"""Tables of P6's own settings and of its lists to choose from. Leaving them behind is no loss."""
USER_TABLES = {
    "TASKPRED": "links to activities that are not in the file",
    "TASKPROC": "activity steps",
    "DOCUMENT": "documents",
    "TASKDOC": "documents of activities",
    "PROJPCAT": "project codes",
    "RSRCRCAT": "resource codes",
    "TASKFIN": "past periods' actuals of activities",
    "TRSRCFIN": "past periods' actuals of assignments",
    "WBSBUDG": "spending plans",
    "WBSSTEP": "WBS milestones",
    "PROJRISK": "risks",
    "PROJISSU": "issues",
    "UDFVALUE": "user fields of projects and expenses",
}
"""What to call the rows that are left in a table when the plan has taken what it can."""
DATED_COLUMNS = frozenset(
    """early_start_date early_end_date restart_date reend_date target_start_date target_end_date rem_late_start_date
    rem_late_end_date late_start_date late_end_date total_float_hr_cnt free_float_hr_cnt driving_path_flag aref arls
    float_path float_path_order""".split()
)
"""What P6 computes when it schedules. These go out of date when an activity moves."""
