"""A machine in a run: one step after another, each with its workers' spells (ticks)."""

from shoptwin.twin.mechanics.floor import Floor
from shoptwin.twin.mechanics.policy import HeldSpell, Policy, Process
from shoptwin.twin.mechanics.recorder import Worked
from shoptwin.twin.mechanics.working import Working
from shoptwin.twin.tasks import WorkTask


class Machine:
    """Also the subcontractors, who do any number of steps at once."""

    def __init__(self, floor: Floor, policy: Policy, name: str) -> None:
        self._floor, self._policy, self._name = floor, policy, name
        self._clock, self._wear = floor.clock, floor.draws.machines.get(name)
        self._scale = floor.draws.processing.apply if floor.draws.processing.values else None
        self._overtime = floor.compiled.overtime if floor.disturbed else 0

    def serve(self) -> Process:
        while work := (yield from self._policy.next_work(self._name)):
            yield from self.do(work)

    def do(self, work: WorkTask) -> Process:
        floor, policy, held = self._floor, self._policy, None
        working = Working(floor.compiled, work, self._scale, self._wear, self._overtime)
        while work.spells and working.needs_worker:
            held = yield from policy.next_spell(working, held)
            yield from self._attend(working, held)
            policy.spell_over(working, held)
        if not working.phases or working.left.unattended:
            start = self._clock.now
            if not working.phases:
                start = working.start(work.calendar, max(work.earliest, start))
                if work.visit and work.visit not in floor.buffers.inside:
                    yield from self._come_in(work, start)
                    start = working.start(work.calendar, self._clock.now)
                self._begin(working, start)
            working.run_alone(start)
            yield self._clock.at(working.phases[-1][2])
        floor.recorder.work_ended(working, self._clock.now)
        policy.work_over(work)
        if work.wait:
            self._clock.process(self._after_wait(work))
        else:
            policy.lot_free(work)

    def _attend(self, working: Working, held: HeldSpell) -> Process:
        """The worker does what they can before they must stop."""
        floor, work, (spell, earliest, until) = self._floor, working.work, held
        workers, worker = floor.workers, spell.worker
        free, stamina = workers.free[worker], workers.staminas.get(worker)
        rested = free + floor.compiled.min_rest if spell.follows_rest else free
        rests = stamina.rests if stamina else 0
        earliest = max(earliest, rested, self._clock.now)
        start = working.start(spell.calendar, earliest, stamina, until)
        if start < until and not working.phases:
            if work.visit and work.visit not in floor.buffers.inside:
                yield from self._come_in(work, start)
                start = working.start(spell.calendar, self._clock.now, stamina, until)
            if start < until:
                self._begin(working, start)
        if start < until:
            phases = working.attend(spell, start, until, stamina)
            worked = Worked(worker, phases, workers.last[worker], free, spell.follows_rest)
            floor.recorder.spell_began(work, worked)
            yield self._clock.at(min(until, phases[-1][2]))
            workers.free[worker], workers.last[worker] = self._clock.now, work.index
        if stamina and stamina.rests > rests and working.needs_worker:
            # They rest until they leave, and must not be called again meanwhile.
            yield self._clock.at(until)

    def _come_in(self, work: WorkTask, start: int) -> Process:
        """Without a layout, a lot from outside the shop comes in as its step starts."""
        assert work.visit is not None
        yield self._clock.at(start)
        yield from self._floor.buffers.enter(work.visit)

    def _begin(self, working: Working, start: int) -> None:
        self._floor.buffers.begin(working.work)
        self._floor.recorder.work_began(working, start)

    def _after_wait(self, work: WorkTask) -> Process:
        yield self._clock.at(self._clock.now + work.wait)
        self._policy.lot_free(work)
