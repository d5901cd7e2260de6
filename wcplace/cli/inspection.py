"""The commands that look at files and change nothing: verify, info, stars and split."""

from typing import TYPE_CHECKING

import click

from wcplace.cli import options
from wcplace.cli.process import NO
from wcplace.model.errors import InputError, counted

if TYPE_CHECKING:
    from wcplace.views.screen import Screen


@click.command()
@options.topology
@options.plan
@click.option("--demands", type=options.FILE, help="The plan must carry exactly these.")
@options.output("table", "json", "csv")
@options.reading
def verify(**_: object) -> None:
    """Check a plan, and name each violation.

    Exits 1 if the plan is not valid. Only its budget, converters and lightpaths count.

    \b
    Example:
      wcplace place nsfnet nsfnet-demands --json | wcplace verify nsfnet -
    """
    from wcplace.cli.job import Job
    from wcplace.verifier import violations

    job = Job()
    plan, demands = job.plan(), job.demands(own=False)
    faults = violations(job.network, plan, demands)

    def table(screen: "Screen") -> None:
        if faults:
            screen.line(f"Not valid: {counted(len(faults), 'violation')}.", "bold red")
            screen.lines(faults, most=20, bullet="- ")
            return
        screen.line(
            f"Valid: {counted(len(plan.lightpaths), 'lightpath')}, "
            f"{counted(len(plan.converters), 'converter')}, "
            f"{counted(plan.wavelengths_used, 'wavelength')} used of a budget of {plan.budget:,}.",
            "bold",
        )
        if demands is not None:
            screen.line("It carries exactly the demands.")

    job.answer(
        json={"valid": not faults, "violations": faults},
        csv=(["violation"], zip(faults, strict=True)),
        table=table,
    )
    if faults:
        click.get_current_context().exit(NO)


@click.command()
@options.topology
@options.demands
@options.routing
@options.output("table", "json", "csv")
@options.reading
def info(**_: object) -> None:
    """Show how the files were read.

    \b
    Example:
      wcplace info germany50 germany50-demands --routing balanced
    """
    from wcplace.cli.job import Job
    from wcplace.views.words import Grid

    job = Job()
    network, demands = job.network, job.demands()
    traffic = None if demands is None else job.route(demands)
    routing = traffic and traffic.routing
    facts = {
        "name": ("Name", network.name),
        "topology_format": ("Read as", job.topology.format),
        "nodes": ("Nodes", len(network.nodes)),
        "links": ("Links", len(network.links)),
        "branch_nodes": ("Branch nodes", len(network.branch_nodes)),
        "components": ("Connected components", len(set(network.component))),
        "nodes_with_coordinates": ("Nodes with coordinates", sum(map(bool, network.positions))),
        "links_with_length": ("Links with a length", sum(n is not None for n in network.lengths)),
        "lightpaths": ("Lightpaths", traffic and len(traffic.routes)),
        "max_load": ("Busiest link's load, L", traffic and traffic.max_load),
        "max_load_lower_bound": ("Lower bound on L", routing and routing.lower_bound),
        "mean_hops": ("Mean hops", routing and routing.mean_hops),
    }
    record = {key: value for key, (_, value) in facts.items()}

    def table(screen: "Screen") -> None:
        for label, value in facts.values():
            if value is not None:
                screen.line(f"{label:24}{value}")
        rows = [
            (name, len(around))
            for name, around in zip(network.nodes, network.adjacent, strict=True)
        ]
        screen.grid(
            Grid("Nodes, as demands must name them", ("Name", "Links"), rows, ("Links",)), 8
        )

    job.answer(json=record, csv=(list(record), [list(record.values())]), table=table)


@click.command()
@options.topology
@options.demands
@options.budget
@options.routing
@options.output("table", "json", "csv")
@options.reading
def stars(alpha: str | None, wavelengths: int | None, **_: object) -> None:
    """Show the wavelength bound at each branch node.

    l is the load of the node's busiest link, and h the most lightpaths that pass between one pair
    of its links. The bound is l if the star is bipartite, else the smaller of 3l/2 and l+h.

    \b
    Example:
      wcplace stars --alpha 1.2 nsfnet nsfnet-demands
    """
    from wcplace.cli.job import Job
    from wcplace.formats.plans.plan_json import STAR_COLUMNS, star_record
    from wcplace.model.budget import Budget
    from wcplace.views import words

    job = Job()
    rule = Budget.of(alpha, wavelengths)
    traffic = job.traffic()
    budget = rule.wavelengths(traffic.max_load)
    found = traffic.stars.values()
    records = [star_record(star, budget, converter=star.bound > budget) for star in found]

    def table(screen: "Screen") -> None:
        over = sum(star.bound > budget for star in found)
        screen.line(words.describe(job.network, len(traffic.routes), traffic.max_load))
        screen.line(f"Over the budget of {budget}: {over} of {counted(len(found), 'star')}", "bold")
        screen.grid(words.star_grid(found, budget), most=40)

    job.answer(
        json={"max_load": traffic.max_load, "budget": budget, "stars": records},
        csv=(STAR_COLUMNS, [list(record.values()) for record in records]),
        table=table,
    )


@click.command()
@options.topology
@options.nodes("--at", "Split this node.")
@click.option("--plan", type=options.FILE, help="Split at this plan's converters.")
@options.output("table", "json", "csv", "gml")
@options.topology_reading
def split(at: tuple[str, ...], plan: str | None, **_: object) -> None:
    """Show what converters split the network into.

    A converter's node becomes one leaf for each of its links.

    \b
    Example:
      wcplace split nsfnet --at Houston --at Pittsburgh
    """
    from wcplace.cli.job import Job
    from wcplace.formats.graphs.gml import write_gml
    from wcplace.formats.plans.plan_json import split_record
    from wcplace.model import splitting
    from wcplace.views import words

    if at and plan:
        raise InputError("--at and --plan both name the sites. Give only one.")
    job = Job()
    network = job.network
    try:
        sites = network.find_all(job.plan().converters) if plan else job.nodes("at")
    except InputError as error:
        raise error.at(file=plan) from None
    if job.format == "gml":
        job.write(write_gml(splitting.split_network(network, sites)))
        return
    pieces = splitting.split(network, sites)

    def table(screen: "Screen") -> None:
        cyclic = any(piece.kind == "cyclic" for piece in pieces)
        verdict = "cycles remain" if cyclic else "no cycle remains"
        screen.line(f"{network.name}, split at {counted(len(sites), 'node')}: {verdict}", "bold")
        screen.grid(words.split_grid(pieces, len(network.nodes) if screen.whole else 8), most=30)

    job.answer(
        json={"converters": network.names(sites)} | split_record(pieces),
        csv=(
            ("component", "kind", "source", "target"),
            ((n, piece.kind, *link) for n, piece in enumerate(pieces, 1) for link in piece.links),
        ),
        table=table,
    )
