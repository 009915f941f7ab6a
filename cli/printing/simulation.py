"""What `simulate` prints."""

from shoptwin.cli.printing.shop import describe
from shoptwin.cli.printing.tables import print_table
from shoptwin.cli.printing.terminal import say
from shoptwin.reporting.content.simulation import (
    bottleneck_sentence,
    doubts,
    headline,
    what_was_run,
)
from shoptwin.reporting.content.simulation_tables import figures_section, resource_sections
from shoptwin.shop.display import plain
from shoptwin.studies.simulation.result import Simulation


def print_simulation(simulation: Simulation) -> None:
    say(describe(simulation.shop))
    say(f"{plain(what_was_run(simulation))}\n")
    say(headline(simulation))
    for sentence in filter(None, (bottleneck_sentence(simulation), *doubts(simulation))):
        say(sentence)
    for section in (figures_section(simulation), *resource_sections(simulation)):
        print_table(section.table, section.title)
        if section.hint:
            say(section.hint)
    say()
