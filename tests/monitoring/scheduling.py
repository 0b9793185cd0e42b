"""A small workspace for scheduled runs, and making runs fall due."""

import os
import time

from tests.helpers import write_raw
from tests.waiting import ask


def short_of_diesel(folder):
    """On any day its one tank needs more than the depot has. Its stock is five days old."""
    write_raw(
        folder,
        tanks="site_id,product_id,capacity_l,opening_l\na,diesel,20000,10000\n",
        sales_history="site_id,product_id,starts_at,ends_at,volume_l\n"
        "a,diesel,2024-01-01 00:00,2024-01-02 00:00,24000\n",
        depot_stock="site_id,product_id,available_l\ndepot,diesel,9000\n",
        truck_types="truck_type,capacity_l,cost_per_km\nrigid,10000,1\n",
        trucks="truck_id,truck_type,depot_id\nt1,rigid,depot\n",
        distances="from_site,to_site,length_km,hours\ndepot,a,50,1\n",
    )
    os.utime(folder / "data/raw/tanks.csv", (time.time() - 5.5 * 86400,) * 2)
    (folder / "haulplan.toml").write_text(
        'time_zone = "Asia/Tehran"\n'
        "[deliveries]\ndays = 1\nend_cover_days = 0\nallow_shortages = true\n"
    )
    return folder


def schedule_run(api, flow, due, **parameters):
    """The id of a new run of the flow's deployment. Only the flow checks its parameters."""
    deployment = ask(api, f"deployments/name/{flow}/{flow}")
    run = {
        "state": {"type": "SCHEDULED", "state_details": {"scheduled_time": due}},
        "parameters": parameters,
        "enforce_parameter_schema": False,
    }
    return ask(api, f"deployments/{deployment['id']}/create_flow_run", run)["id"]
