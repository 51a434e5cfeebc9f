"""What P6 puts in the columns that a plan says nothing of. It may refuse a row in which they are empty."""


def _cells(listed: str) -> dict[str, str]:
    return {column: value for column, _, value in (entry.partition("=") for entry in listed.split())}


CURRENCY = _cells(
    """curr_id=1 decimal_digit_cnt=2 curr_symbol decimal_symbol=. digit_group_symbol=, pos_curr_fmt_type=#1.1
    neg_curr_fmt_type=(#1.1) curr_type curr_short_name group_digit_cnt=3 base_exch_rate=1"""
)
OBS = _cells("obs_id=1 parent_obs_id seq_num=0 obs_name=Enterprise")
MEMO_TYPE = _cells("memo_type_id seq_num=0 eps_flag=N proj_flag=Y wbs_flag=Y task_flag=Y memo_type=Notes")
PROJECT = _cells(
    """proj_id fy_start_month_num=1 rsrc_self_add_flag=Y allow_complete_flag=Y rsrc_multi_assign_flag=Y checkout_flag=N
    project_flag=Y step_complete_flag=N cost_qty_recalc_flag=N batch_sum_flag=Y name_sep_char=.
    def_complete_pct_type=CP_Drtn proj_short_name clndr_id task_code_base=1000 task_code_step=10 priority_num=10
    wbs_max_sum_level=2 strgy_priority_num=500 def_cost_per_qty=0 def_duration_type=DT_FixedDUR2 task_code_prefix=A
    def_qty_type=QT_Hour def_rate_type=COST_PER_QTY add_act_remain_flag=N act_this_per_link_flag=Y def_task_type=TT_Task
    act_pct_link_flag=Y task_code_prefix_flag=Y def_rollup_dates_flag=Y use_project_baseline_flag=Y
    rem_target_link_flag=Y reset_planned_flag=N allow_neg_act_flag=N sum_assign_level=SL_Taskrsrc export_flag=Y"""
)
OPTIONS = _cells(
    """schedoptions_id proj_id sched_outer_depend_type=SD_Both sched_setplantoforecast=N sched_use_expect_end_flag=Y
    level_float_thrs_cnt=0 level_outer_assign_flag=N level_outer_assign_priority=5 level_over_alloc_pct=25
    level_within_float_flag=N level_keep_sched_date_flag=Y level_all_rsrc_flag=Y
    sched_use_project_end_date_for_float=Y"""
)
CALENDAR = _cells("clndr_id default_flag=N clndr_name proj_id base_clndr_id clndr_type=CA_Base rsrc_private=N")
NODE = _cells(
    """wbs_id proj_id obs_id=1 seq_num est_wt=1 proj_node_flag=N sum_data_flag=N status_code=WS_Open wbs_short_name
    wbs_name parent_wbs_id ev_user_pct=6 ev_etc_user_value=0.88 ev_compute_type=EC_Cmp_pct
    ev_etc_compute_type=EE_Rem_hr"""
)
RESOURCE = _cells(
    """rsrc_id parent_rsrc_id clndr_id rsrc_seq_num rsrc_name rsrc_short_name def_qty_per_hr=1 cost_qty_type=QT_Hour
    active_flag=Y auto_compute_act_flag=Y def_cost_qty_link_flag=Y ot_flag=N curr_id=1 rsrc_type"""
)
ACTIVITY = _cells(
    """task_id proj_id wbs_id clndr_id phys_complete_pct=0 rev_fdbk_flag=N est_wt=1 lock_plan_flag=N
    auto_compute_act_flag=N complete_pct_type=CP_Drtn task_type duration_type=DT_FixedDUR2 status_code task_code
    task_name act_work_qty=0 remain_work_qty=0 target_work_qty=0 target_equip_qty=0 act_equip_qty=0
    remain_equip_qty=0"""
)
LINK = _cells("task_pred_id task_id pred_task_id proj_id pred_proj_id pred_type lag_hr_cnt")
ASSIGNMENT = _cells(
    """taskrsrc_id task_id proj_id cost_qty_link_flag=N rsrc_id act_ot_qty=0 relag_drtn_hr_cnt=0 act_ot_cost=0
    rollup_dates_flag=Y ts_pend_act_end_flag=N rate_type=COST_PER_QTY cost_per_qty_source_type=ST_Rsrc"""
)
EXPENSE = _cells(
    "cost_item_id proj_id task_id cost_name=Cost cost_load_type=CL_Uniform auto_compute_act_flag=N target_qty=1"
)
USER_FIELD = _cells("udf_type_id table_name udf_type_name udf_type_label logical_data_type=FT_TEXT super_flag=N")
