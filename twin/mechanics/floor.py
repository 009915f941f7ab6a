"""What the machines and AGVs of one run share (ticks)."""

import simpy

from shoptwin.base.ticks import NEVER
from shoptwin.shop.compiled import CompiledShop
from shoptwin.twin.disturbances import Draws
from shoptwin.twin.mechanics.agv_state import AgvState
from shoptwin.twin.mechanics.buffers import Buffers
from shoptwin.twin.mechanics.clock import Clock
from shoptwin.twin.mechanics.recorder import Recorder
from shoptwin.twin.mechanics.traffic import Traffic
from shoptwin.twin.mechanics.workers import Workers


class Floor:
    """With `draws` the run is disturbed, and steps may use the shop's overtime.

    AGVs book the routes that their errands state, and with `books_all` every other drive too.
    Where the policy need not see lots come and go, `brief_trips` spares those events.
    """

    def __init__(
        self,
        compiled: CompiledShop,
        recorder: Recorder,
        draws: Draws | None = None,
        *,
        books_all: bool = False,
        brief_trips: bool = False,
        rest_limit: int | None = None,
    ) -> None:
        self.compiled, self.recorder, self.books_all = compiled, recorder, books_all
        self.brief_trips = brief_trips
        self.disturbed, self.draws = draws is not None, draws or Draws()
        self.clock = Clock(compiled.start.at)
        self.workers = Workers(compiled, rest_limit)
        self.buffers = Buffers(self.clock, recorder)
        self.agvs = {
            agv: AgvState(
                station, compiled.first_charge.get(agv, NEVER), compiled.agv_absences.get(agv, ())
            )
            for agv, station in compiled.start.agv_station.items()
        }
        self.traffic = Traffic(compiled.network) if compiled.network else None
        for agv, hops in compiled.under_way:
            assert self.traffic is not None
            self.traffic.hold(agv, hops)
        places = compiled.charging.places if compiled.charging else {}
        self.chargers = {station: simpy.Resource(self.clock, n) for station, n in places.items()}
