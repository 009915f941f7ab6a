"""How long a schedule's orders take."""

from statistics import fmean

from shoptwin.base.ticks import DECIMALS
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import finish_times
from shoptwin.shop.schedule import Schedule


def mean_lead_time(shop: Shop, schedule: Schedule) -> float:
    """From release to finish, over the orders with work in the schedule; 0 if there is none."""
    finish = finish_times(shop, schedule)
    jobs = {row.job for row in schedule.operations} & finish.keys()
    leads = [finish[job] - shop.job_by_id[job].release for job in jobs]
    return round(fmean(leads), DECIMALS) if leads else 0
