"""The diagram of the flows, in SVG. It runs down the page or across, whichever comes out larger."""

import textwrap
from collections.abc import Hashable, Iterable, Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from millplan.common.wording import printable
from millplan.reports.cells import abbreviated
from millplan.reports.flow_graph import Edge, FlowGraph, Node
from millplan.reports.layered_layout import (
    centres,
    feedback_edges,
    ordered_layers,
    ranks,
    straighten,
)
from millplan.reports.svg import PAGE_WIDTH, Drawing, Shape, clipped, shape, text_width

PAGE_HEIGHT = 920
LINE = 11
NAME_LETTERS = 15
NAME_LINES = 3
Point = tuple[float, float]


class _Lane(NamedTuple):
    """Where a material's line passes a layer. Lines to or from one material run together."""

    material: Node
    inward: bool
    back: bool
    layer: int


class _Stop(NamedTuple):
    """What the layout places: a box, a flow's figure or a lane. `size` is its width and height."""

    layer: int
    lines: list[str]
    size: Point
    bold: int = 0  # so many lines are its name


def flow_drawing(graph: FlowGraph) -> Drawing:
    back = feedback_edges(graph.edges)
    downward = {edge: edge[::-1] if edge in back else edge[:] for edge in graph.quantities}
    rank = ranks(list(downward.values()))
    stops: dict[Hashable, _Stop] = {node: _box(graph, node, 2 * rank[node]) for node in graph.nodes}
    paths = {edge: _path(graph, edge, stops) for edge in graph.quantities}
    steps = (step for path in paths.values() for step in pairwise(path))
    links = list(
        dict.fromkeys((a, b) if stops[a].layer < stops[b].layer else (b, a) for a, b in steps)
    )
    layers = ordered_layers({key: stop.layer for key, stop in stops.items()}, links)
    diagrams = (_Diagram(stops, layers, links, paths.values(), across) for across in (False, True))
    drawings = [diagram.drawing(graph) for diagram in diagrams]
    return max(
        drawings, key=lambda each: min(1, PAGE_WIDTH / each.width, PAGE_HEIGHT / each.height)
    )


def _amount(quantity: float, material: Node) -> str:
    return f"{abbreviated(quantity)} {clipped(printable(material.units), 50)}".rstrip()


def _box(graph: FlowGraph, node: Node, layer: int) -> _Stop:
    name = textwrap.wrap(printable(node.name), NAME_LETTERS)
    if len(name) > NAME_LINES:
        name[NAME_LINES - 1 :] = [f"…{name[-1]}"]
    lines = [*name]
    if node.members:
        lines.append(f"{node.members:,} {'facilities' if node.is_facility else 'materials'}")
    for word, sums in (("bought", graph.bought), ("sold", graph.sold)):
        if sums.get(node):
            lines.append(f"{word} {_amount(sums[node], node)}")
    width = (
        max(text_width(line, 11.3 if at < len(name) else 10) for at, line in enumerate(lines)) + 12
    )
    return _Stop(layer, lines, (width, LINE * len(lines) + 7), len(name))


def _path(graph: FlowGraph, edge: Edge, stops: dict[Hashable, _Stop]) -> list[Hashable]:
    """The stops from source to target, which it adds. The figure is farthest from the material."""
    first, last = stops[edge.source].layer, stops[edge.target].layer
    between, inward = range(first, last, 1 if first < last else -1)[1:], edge.source.is_facility
    figure, path = _amount(graph.quantities[edge], edge.material), list[Hashable]()
    for layer in between:
        if layer == between[0 if inward else -1]:
            path.append(edge)
            stops[edge] = _Stop(layer, [figure], (text_width(figure, 9), 11))
        else:
            path.append(lane := _Lane(edge.material, inward, last < first, layer))
            stops[lane] = _Stop(layer, [], (0, 0))
    return [edge.source, *path, edge.target]


class _Diagram:
    """The stops in their places. Points are held as (along a layer, from layer to layer)."""

    def __init__(
        self,
        stops: dict[Hashable, _Stop],
        layers: list[list[Hashable]],
        links: list[tuple[Hashable, Hashable]],
        paths: Iterable[list[Hashable]],
        across: bool,
    ) -> None:
        self._stops, self._paths, self._across = stops, list(paths), across
        self._sizes = {key: self._turned(stop.size) for key, stop in stops.items()}
        widths = {key: size[0] + (12 if across else 16) for key, size in self._sizes.items()}
        self._along = centres(layers, links, widths)
        lanes = [[key for key in path if not stops[key].lines] for path in self._paths]
        straighten(self._along, layers, lanes, widths)
        self._depths = [max(self._sizes[key][1] for key in layer) for layer in layers]
        spare = (PAGE_WIDTH if across else PAGE_HEIGHT) - sum(self._depths)
        # The more lines run side by side, the more room they need to be told apart.
        gap = max(24 if across else 12, min(spare / len(layers), 4 * max(map(len, layers)), 44))
        self._starts = list(accumulate((depth + gap for depth in self._depths), initial=2))
        breadth = max(self._along[key] + widths[key] / 2 for key in stops)
        self._size = self._turned((breadth, self._starts[-1] - gap + 2))

    def drawing(self, graph: FlowGraph) -> Drawing:
        # Lines that share a lane share its strokes, or the dashes of one would fill the other's.
        strokes = dict(each for path in self._paths for each in self._strokes(path))
        shapes = [shape("path", style, d=stroke) for stroke, style in strokes.items()]
        for key, stop in self._stops.items():
            x, y = self._turned(self._point(key, 0, 0))
            if isinstance(key, Node):
                shapes += _box_shapes(stop, x, y, _box_style(graph, key))
            elif stop.lines:
                shapes.append(shape("text", "middle figure", stop.lines[0], x=x, y=y + 3))
        return Drawing("The flows", *self._size, shapes)

    def _turned(self, point: Point) -> Point:
        return point[::-1] if self._across else point

    def _point(self, key: Hashable, side: int, toward: float, of_layer: bool = False) -> Point:
        """On the stop's far (1) or near (-1) side. A line leaves a box `toward` its next stop."""
        layer, (width, depth) = self._stops[key].layer, self._sizes[key]
        along, middle = self._along[key], self._starts[layer] + self._depths[layer] / 2
        if side and isinstance(key, Node):
            reach = max(0, width / 2 - 7)
            along += max(-reach, min(reach, (toward - along) / 3))
        return along, middle + side * (self._depths[layer] if of_layer else depth) / 2

    def _strokes(self, path: list[Hashable]) -> Iterator[tuple[str, str]]:
        """Each step's SVG path and style. It bends only between layers, so it crosses no box."""
        way = 1 if self._stops[path[0]].layer < self._stops[path[-1]].layer else -1
        for source, target in pairwise(path):
            ends = (source, way, self._along[target]), (target, -way, self._along[source])
            start, end = (self._point(*each) for each in ends)
            out, into = (self._point(*each, of_layer=True) for each in ends)
            if arrives := target is path[-1]:
                end = end[0], end[1] - way * 4  # room for the arrow's head
                into = into[0], way * min(way * into[1], way * end[1] - 1)
            middle = (out[1] + into[1]) / 2
            points = start, out, (out[0], middle), (into[0], middle), into, end
            written = ("{:.1f} {:.1f}".format(*self._turned(point)) for point in points)
            style = "flow" + (" back" if way < 0 else "") + (" arrow" if arrives else "")
            yield "M{} L{} C{} {} {} L{}".format(*written), style


def _box_style(graph: FlowGraph, node: Node) -> str:
    if node.is_facility:
        return "facility"
    return "sold" if graph.sold.get(node) else "bought" if graph.bought.get(node) else "material"


def _box_shapes(stop: _Stop, x: float, y: float, style: str) -> Iterator[Shape]:
    width, height = stop.size
    top, radius = y - height / 2, 0 if style == "facility" else 8
    yield shape("rect", style, x=x - width / 2, y=top, width=width, height=height, rx=radius)
    for at, line in enumerate(stop.lines):
        own = f"middle on-{style}" + (" name" if at < stop.bold else "")
        yield shape("text", own, line, x=x, y=top + 12.5 + LINE * at)
