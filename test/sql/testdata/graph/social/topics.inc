# The topics write each VID as a quoted two-digit literal, so that the same SQL gives the same answers in the
# same order whether VIDs are numbers or text.

include scans.inc

include one_hop.inc

include paths.inc

include semi_joins.inc

include outer_joins.inc

include cycles.inc

include aggregates.inc

include clusters.inc

include distinct_ends.inc

include odd_joins.inc

include plain_tables.inc

include vid_order.inc

include both_directions.inc

include reachability.inc

include plans.inc
