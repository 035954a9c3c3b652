import random
from itertools import combinations

import pytest

import millplan
from millplan.reports.cells import Cell, cells_of
from millplan.reports.flow_graph import MOST_MAIN_NODES, Edge, FlowGraph, Node, flow_graph
from millplan.reports.grids import Grid
from millplan.reports.layered_layout import feedback_edges
from millplan.reports.svg_charts import round_ticks
from millplan.reports.svg_flows import flow_drawing
from tests.benchmarks.plants import plant


@pytest.mark.parametrize(
    ("kind", "values", "texts"),
    [
        ("quantity", [12345.6, 2.54, -1e-11, None], ["12,346", "2.5", "0", ""]),
        ("quantity", [0.000123, 0.0004], ["0.000123", "0.000400"]),
        ("number", [2.0, 0.0], ["2", "0"]),
        ("percent", [0.4, 0.0], ["0.4%", "0%"]),
        ("money", [1234.5, -0.001], ["1,234.50", "0.00"]),
        ("percent", [99.8, 100.04, 99.9999999, 42.4], ["99.8%", "100.04%", "100%", "42%"]),
    ],
)
def test_figures_are_rounded_without_misleading(kind, values, texts):
    assert [cell.text for cell in cells_of(values, kind)] == texts


def test_only_a_full_load_is_shaded_as_full():
    loads = [0.0, 50.0, 89.9, 99.9, 99.9999999, 100.1]
    assert [cell.heat for cell in cells_of(loads, "percent")] == [0, 1, 2, 3, 4, 5]


def test_ticks_are_round_and_cover_the_values():
    assert round_ticks(-130, 870) == [-200, 0, 200, 400, 600, 800, 1000]
    assert round_ticks(-0.03, 0) == pytest.approx([-0.03, -0.02, -0.01, 0])


def test_a_wide_grid_breaks_into_equal_blocks_that_repeat_the_labels():
    weeks = [f"W{number}" for number in range(52)]
    grid = Grid("", ["name", *weeks], [[Cell("Ore"), *(Cell(week) for week in weeks)]])
    blocks = list(grid.blocks([100, *[40] * 52], 700))
    assert [block.headings for block in blocks] == [
        ["name", *weeks[first : first + 13]] for first in range(0, 52, 13)
    ]
    assert all([cell.text for cell in b.rows[0]] == ["Ore", *b.headings[1:]] for b in blocks)


def test_a_loop_is_broken_at_its_last_edge():
    assert feedback_edges(["ab", "ca", "cd", "bc"]) == {("b", "c")}


def test_the_diagram_has_every_flow_of_a_small_plant():
    with millplan.open(millplan.examples()["steel"]) as plan:
        result = plan.solve()
        graph = flow_graph(plan.data, result)
        gas = result.totals("facility_inputs", "quantity")["Coke ovens", "Fuel gas"]
    assert graph.quantities[Node("Fuel gas", units="GJ"), Node("Coke ovens", True)] == gas
    assert Edge(Node("Offcuts", units="t"), Node("Scrap", units="t")) in graph.quantities
    assert not graph.notes


def test_a_large_plant_is_drawn_by_type_or_else_by_its_main_routes(load):
    tables = plant(8, 2, 3200)
    plan = load(tables)
    result = plan.solve()
    graph = flow_graph(plan.data, result)
    sold = sum(result.totals("materials", "sold").values())
    assert graph.sold[Node("finish", False, "t", 24)] == pytest.approx(sold)
    assert len(graph.nodes) == 9 and "of one type" in graph.notes[0]

    for row in (*tables["materials"], *tables["facilities"]):
        del row["type"]
    plan = load(tables)
    result = plan.solve()
    graph = flow_graph(plan.data, result)
    assert len(graph.nodes) <= MOST_MAIN_NODES and "the main" in graph.notes[0]
    assert result.plan_table("sales").lines[0].key[0] in [node.name for node in graph.nodes]
    assert any(graph.bought[node] for node in graph.nodes)


@pytest.mark.parametrize("seed", range(8))
def test_boxes_neither_overlap_nor_leave_the_picture(seed):
    rng, graph = random.Random(seed), FlowGraph()
    materials = [
        Node("m" * rng.randrange(1, 30) + str(each)) for each in range(rng.randrange(2, 20))
    ]
    facilities = [Node(str(each), True) for each in range(rng.randrange(8))]
    for _ in range(rng.randrange(1, 40)):
        material = rng.choice(materials)
        ends = [material, rng.choice([each for each in materials + facilities if each != material])]
        graph.quantities[Edge(*rng.sample(ends, 2))] = rng.uniform(1, 1e6)
    drawing = flow_drawing(graph)
    boxes = [
        [float(each.attributes[name]) for name in ("x", "y", "width", "height")]
        for each in drawing.shapes
        if each.tag == "rect"
    ]
    assert len(boxes) == len(graph.nodes)
    assert all(0 <= x <= drawing.width - w and 0 <= y <= drawing.height - h for x, y, w, h in boxes)
    for a, b in combinations(boxes, 2):
        assert any(a[at] + a[at + 2] < b[at] or b[at] + b[at + 2] < a[at] for at in (0, 1))
    figures = [each for each in drawing.shapes if "figure" in each.attributes["class"]]
    assert len(figures) == len(graph.quantities)
