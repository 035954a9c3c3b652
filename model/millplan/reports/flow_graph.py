"""The plant's flows over all periods as a graph, small enough to be drawn on one page."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from millplan.data.view import Data
from millplan.results.result import Result

MOST_NODES = 40
MOST_EDGES = 60
MOST_MAIN_NODES = 28
MOST_MAIN_EDGES = 40


class Node(NamedTuple):
    """A material or a facility, or with a `members` count all those of one type and unit."""

    name: str
    is_facility: bool = False
    units: str = ""
    members: int = 0


class Edge(NamedTuple):
    """Into or out of a facility, or between two materials a conversion."""

    source: Node
    target: Node

    @property
    def material(self) -> Node:
        """The end in whose units the flow is measured."""
        return self.target if self.source.is_facility else self.source


def _sums() -> dict[Node, float]:
    return defaultdict(float)


@dataclass
class FlowGraph:
    """`worths` are at marginal values. They only rank flows that are in different units."""

    quantities: dict[Edge, float] = field(default_factory=lambda: defaultdict(float))
    worths: dict[Edge, float] = field(default_factory=lambda: defaultdict(float))
    bought: dict[Node, float] = field(default_factory=_sums)
    sold: dict[Node, float] = field(default_factory=_sums)
    revenue: dict[Node, float] = field(default_factory=_sums)
    notes: list[str] = field(default_factory=list)

    @property
    def nodes(self) -> list[Node]:
        return list(dict.fromkeys(node for edge in self.quantities for node in edge))

    @property
    def edges(self) -> list[Edge]:
        """The one that is worth most first."""
        return sorted(self.quantities, key=lambda e: (-self.worths[e], -self.quantities[e]))

    @property
    def fits(self) -> bool:
        return len(self.nodes) <= MOST_NODES and len(self.quantities) <= MOST_EDGES


def flow_graph(data: Data, result: Result) -> FlowGraph:
    """All flows if they fit; else those between types; else those of the main products."""
    whole = _graph(result, *(_nodes(data, table) for table in ("materials", "facilities")))
    if whole.fits:
        return whole
    typed = _graph(result, *(_nodes(data, table, True) for table in ("materials", "facilities")))
    if typed.fits:
        typed.notes.append(
            f"The plant has too many flows to draw ({len(whole.quantities):,}), so materials "
            "and facilities of one type are taken together."
        )
        return typed
    return _main_flows(whole)


def _nodes(data: Data, table: str, by_type: bool = False) -> dict[str, Node]:
    """The node of each record, by its name."""
    is_facility, key = table == "facilities", "facility" if table == "facilities" else "material"
    groups, nodes = defaultdict(list), {}
    for row in data.rows(table):
        name, units = str(row[key]), "" if is_facility else str(row["units"] or "")
        nodes[name] = Node(name, is_facility, units)
        if by_type and row["type"]:
            groups[str(row["type"]), units].append(name)
    for (kind, units), names in groups.items():
        if len(names) > 1:
            nodes |= dict.fromkeys(names, Node(kind, is_facility, units, len(names)))
    return nodes


def _graph(result: Result, materials: dict[str, Node], facilities: dict[str, Node]) -> FlowGraph:
    graph, values = FlowGraph(), result.totals("materials", "marginal_value")

    def add(table: str, material: int, edge_of: Callable[[str, str], Edge]) -> None:
        for key, quantity in result.totals(table, "quantity").items():
            if quantity > 0 and (edge := edge_of(*key)).source != edge.target:
                graph.quantities[edge] += quantity
                graph.worths[edge] += quantity * abs(values[key[material],])

    add("facility_inputs", 1, lambda at, what: Edge(materials[what], facilities[at]))
    add("facility_outputs", 1, lambda at, what: Edge(facilities[at], materials[what]))
    add("conversions", 0, lambda source, target: Edge(materials[source], materials[target]))
    for column, sums in (("bought", graph.bought), ("sold", graph.sold)):
        for (name,), quantity in result.totals("materials", column).items():
            sums[materials[name]] += quantity
    for row in result.table("sales"):
        graph.revenue[materials[row["material"]]] += row["revenue"]
    return graph


def _main_flows(whole: FlowGraph) -> FlowGraph:
    """Each product's main route, for as many as fit, and the largest flows between their stops."""
    edges, supplies = whole.edges, defaultdict(list)
    for edge in (edge for edge in edges if whole.quantities[edge] > whole.bought[edge.target]):
        supplies[edge.target].append(edge)  # a route begins at what is mostly bought
    made = [node for node in supplies if not node.is_facility]
    kept: dict[Edge, None] = {}
    for product in sorted(made, key=lambda node: -whole.revenue[node])[:MOST_MAIN_NODES]:
        route = dict.fromkeys(list(_main_route(product, supplies))[: MOST_MAIN_NODES - 1])
        if len({node for edge in kept | route for node in edge}) > MOST_MAIN_NODES:
            break
        kept |= route
    nodes = {node for edge in kept for node in edge}
    between = (edge for edge in edges if nodes.issuperset(edge))
    shown = list(kept | dict.fromkeys(between))[:MOST_MAIN_EDGES] or edges[:MOST_MAIN_NODES]
    note = (
        f"These are the main {len(shown)} of the plant's {len(edges):,} flows: the chief routes "
        "to the products with the most revenue. Boxes have other flows that are not drawn."
    )
    quantities = {edge: whole.quantities[edge] for edge in shown}
    return FlowGraph(quantities, whole.worths, whole.bought, whole.sold, notes=[note])


def _main_route(node: Node, supplies: dict[Node, list[Edge]]) -> Iterator[Edge]:
    """Upstream, along the supply that is worth most at each step."""
    seen = {node}
    while edge := next((e for e in supplies.get(node, ()) if e.source not in seen), None):
        yield edge
        seen.add(node := edge.source)
