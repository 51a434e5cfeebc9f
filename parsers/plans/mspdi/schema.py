"""The elements of MS Project XML, in the order that its schema demands.

A bare name is an element that the plan models. A name with a kind, as in `HideBar:flag`, is kept as it stands and
written back; a kind with a capital is a record of this table. Elements that MS Project computes anew, and its views,
are not listed, and are neither read nor written.
"""

from .codes import ROLLED_DOWN_FIELDS

_RECORDS = {
    "Project": """
        SaveVersion:whole UID:text Name:text GUID:guid Title Subject Category Company Manager Author CreationDate:moment
        Revision:whole LastSaved:moment ScheduleFromStart StartDate FinishDate FYStartDate:whole CriticalSlackLimit
        CurrencyDigits:whole CurrencySymbol:text CurrencyCode CurrencySymbolPosition:whole CalendarUID
        DefaultStartTime:time DefaultFinishTime:time MinutesPerDay MinutesPerWeek DaysPerMonth DefaultTaskType:whole
        DefaultFixedCostAccrual:whole DefaultStandardRate:number DefaultOvertimeRate:number DurationFormat
        WorkFormat:whole EditableActualCosts:flag HonorConstraints EarnedValueMethod:whole
        InsertedProjectsLikeSummary:flag MultipleCriticalPaths NewTasksEffortDriven:flag NewTasksEstimated:flag
        SplitsInProgressTasks:flag SpreadActualCost:flag SpreadPercentComplete:flag TaskUpdatesResource:flag
        FiscalYearStart:flag WeekStartDay:whole MoveCompletedEndsBack:flag MoveRemainingStartsBack:flag
        MoveRemainingStartsForward:flag MoveCompletedEndsForward:flag BaselineForEarnedValue:whole
        AutoAddNewResourcesAndTasks:flag StatusDate CurrentDate:moment Autolink:flag NewTaskStartDate:whole
        NewTasksAreManual:flag DefaultTaskEVMethod:whole ProjectExternallyEdited:flag ActualsInSync:flag
        OutlineCodes:OutlineCodes WBSMasks:WBSMasks ExtendedAttributes Calendars Tasks Resources Assignments""",
    "OutlineCodes": "OutlineCode:OutlineCode",
    "OutlineCode": """
        Guid:text FieldID:text FieldName:text Alias:text PhoneticAlias:text Values:CodeValues Enterprise:flag
        EnterpriseOutlineCodeAlias:whole ResourceSubstitutionEnabled:flag LeafOnly:flag AllLevelsRequired:flag
        OnlyTableValuesAllowed:flag ShowIndent:flag Masks:Masks""",
    "CodeValues": "Value:CodeValue",
    "CodeValue": "ValueID:whole FieldGUID:text Type:whole ParentValueID:whole Value:text Description:text",
    "Masks": "Mask:Mask",
    "Mask": "Level:whole Type:whole Length:whole Separator:text",
    "WBSMasks": "VerifyUniqueCodes:flag GenerateCodes:flag Prefix:text WBSMask:WBSMask",
    "WBSMask": "Level:whole Type:whole Length:text Separator:text",
    "FieldDefinition": """
        FieldID FieldName:text CFType:whole Guid:text ElemType:whole MaxMultiValues:whole UserDef:flag Alias:text
        SecondaryPID:text AutoRollDown:flag DefaultGuid:text Ltuid:text SecondaryGuid:text PhoneticAlias:text
        RollupType:whole CalculationType:whole Formula:text RestrictValues:flag ValuelistSortOrder:whole
        AppendNewValues:flag Default:text ValueList:ValueList""",
    "ValueList": "Value:ListedValue",
    "ListedValue": "ID:whole Value:text Description:text Phonetic:text",
    "FieldValue": "FieldID Value ValueGUID:text DurationFormat:whole",
    "CodeUse": "FieldID:text ValueID:whole ValueGUID:text",
    "Calendar": """
        UID GUID:guid Name IsBaseCalendar IsBaselineCalendar:flag BaseCalendarUID WeekDays Exceptions WorkWeeks""",
    "Exception": """
        EnteredByOccurrences:flag TimePeriod Occurrences:whole Name Type Period DaysOfWeek MonthItem MonthPosition
        Month MonthDay DayWorking WorkingTimes""",
    "Task": """
        UID GUID:guid ID Name Active Manual Type IsNull CreateDate:moment Contact WBS WBSLevel:text OutlineNumber
        OutlineLevel Priority Start Finish Duration DurationFormat Work Stop Resume ResumeValid:flag EffortDriven:flag
        Recurring:flag Estimated Milestone Summary DisplayAsSummary:flag Critical IsSubproject:flag
        IsSubprojectReadOnly:flag SubprojectName:text ExternalTask:flag ExternalTaskProject:text EarlyStart EarlyFinish
        LateStart LateFinish TotalSlack FixedCost FixedCostAccrual:whole PercentComplete PercentWorkComplete:whole Cost
        OvertimeCost:number OvertimeWork:duration ActualStart ActualFinish ActualDuration ActualCost
        ActualOvertimeCost:number ActualWork ActualOvertimeWork:duration RemainingDuration RemainingCost RemainingWork
        ConstraintType CalendarUID ConstraintDate Deadline LevelAssignments:flag LevelingCanSplit:flag LevelingDelay
        LevelingDelayFormat:whole Hyperlink HyperlinkAddress HyperlinkSubAddress IgnoreResourceCalendar Notes
        HideBar:flag Rollup:flag PhysicalPercentComplete:whole EarnedValueMethod:whole PredecessorLink
        ExtendedAttribute Baseline OutlineCode:CodeUse StatusManager:text CommitmentStart:moment
        CommitmentFinish:moment CommitmentType:whole StartText:text FinishText:text DurationText:text ManualStart
        ManualFinish ManualDuration TimephasedData:Timephased""",
    "Link": "PredecessorUID Type CrossProject:flag CrossProjectName:text LinkLag LagFormat",
    "Baseline": """
        TimephasedData:Timephased Number Interim:flag Start Finish Duration DurationFormat:whole EstimatedDuration:flag
        Work Cost FixedCost:number""",
    "Resource": """
        UID GUID:guid ID Name Type IsNull Initials Phonetics NTAccount MaterialLabel Code Group WorkGroup:whole
        EmailAddress Hyperlink HyperlinkAddress HyperlinkSubAddress MaxUnits AvailableFrom:moment AvailableTo:moment
        CanLevel:flag AccrueAt:whole Work:duration ActualWork:duration RemainingWork:duration StandardRate
        StandardRateFormat:whole Cost:number OvertimeRate OvertimeRateFormat:whole CostPerUse ActualCost:number
        RemainingCost:number CalendarUID Notes IsGeneric:flag IsInactive:flag BookingType:whole CreationDate:moment
        ExtendedAttribute Baseline OutlineCode:CodeUse CostCenter IsCostResource IsBudget:flag AvailabilityPeriods
        Rates""",
    "Rate": """
        RatesFrom RatesTo RateTable StandardRate StandardRateFormat:whole OvertimeRate OvertimeRateFormat:whole
        CostPerUse""",
    "Assignment": f"""
        UID:whole GUID:guid TaskUID ResourceUID PercentWorkComplete:whole ActualCost ActualFinish
        ActualOvertimeCost:number ActualOvertimeWork:duration ActualStart ActualWork Cost CostRateTable:whole Delay
        Finish:moment Hyperlink HyperlinkAddress HyperlinkSubAddress HasFixedRateUnits FixedMaterial:flag LevelingDelay
        LevelingDelayFormat:whole Notes OvertimeCost:number OvertimeWork:duration RateScale RemainingCost RemainingWork
        Start:moment Stop:moment Resume:moment Units Work WorkContour:whole BookingType:whole CreationDate:moment
        BudgetCost:number BudgetWork:duration ExtendedAttribute Baseline
        {" ".join(ROLLED_DOWN_FIELDS.values())} TimephasedData:Timephased""",
    "Timephased": "Type:whole UID:whole Start:moment Finish:moment Unit:whole Value:text",
}

ELEMENTS: dict[str, dict[str, str]] = {
    record: {name: kind for name, _, kind in (entry.partition(":") for entry in listed.split())}
    for record, listed in _RECORDS.items()
}
"""For each record, its elements in order, each with its kind, or "" if the plan models it."""

KEPT_ELEMENTS = {record: {name: kind for name, kind in own.items() if kind} for record, own in ELEMENTS.items()}

DATED_ELEMENTS = {"Task": ("TimephasedData",), "Assignment": ("Start", "Finish", "Stop", "Resume", "TimephasedData")}
"""The kept elements that go out of date when a task moves."""

BLANK_ROWS_BEFORE, BLANK_ROWS_AT_END, UNASSIGNED_RESOURCE = "BlankRowsBefore", "BlankRowsAtEnd", "UnassignedResource"
"""Our own keys among the kept elements, for rows that are no task or resource."""
