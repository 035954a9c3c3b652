"""One small plant, as planners in several countries would lay it out."""

import csv
import datetime

import pytest

import millplan
from millplan.data.view import typed_rows
from millplan.schema.tables import TABLES
from tests.exchange.books import Formatted, Sheet, write_book

BUY = {"Ore": [90.5, 92, 95], "Scrap": [310, 1250, 305]}
PRICE = {"Coil": [720, 735.5, 1100], "Plate": [810, 800, 1200]}
DEMAND = {"Coil": [1200, 1500, 900], "Plate": [400, 0, 650]}
HOURS = {"Furnace": [600, 560, 620], "Mill": [160, 150, 170]}
STOCK = {"Ore": 1500, "Scrap": 0, "Slab": 40, "Coil": 0, "Plate": 0}
RUNS = [["Furnace", "Melt", 4, 55], ["Mill", "Roll", 12.5, 30], ["Mill", "Press", 8, 42]]
INPUTS = [
    ["Furnace", "Melt", "Ore", 1.25],
    ["Furnace", "Melt", "Scrap", 0.2],
    ["Mill", "Roll", "Slab", 1.05],
    ["Mill", "Press", "Slab", 1.125],
]
OUTPUTS = [
    ["Furnace", "Melt", "Slab", 1],
    ["Mill", "Roll", "Coil", 1],
    ["Mill", "Press", "Plate", 1],
]
MONTHS = ["Jan", "Feb", "Mar"]


def across(series, *between):
    return [[name, *between, *values] for name, values in series.items()]


def down(series, periods):
    return [[period, *values] for period, *values in zip(periods, *series.values(), strict=True)]


def long(periods, *series):
    names = dict.fromkeys(name for each in series for name in each)
    return [
        [name, period, *(each[name][index] if name in each else None for each in series)]
        for name in names
        for index, period in enumerate(periods)
    ]


def sums(series):
    return [sum(values) for values in zip(*series.values(), strict=True)]


def ours(periods=MONTHS):
    return {
        "times": [["time"], *([period] for period in periods)],
        "materials": [["material", "initial_inventory"], *map(list, STOCK.items())],
        "material_times": [
            ["material", "time", "buy_price", "sell_price", "sell_max"],
            *long(periods, BUY, PRICE, DEMAND),
        ],
        "facilities": [["facility"], *([name] for name in HOURS)],
        "facility_times": [["facility", "time", "cap_max"], *long(periods, HOURS)],
        "activities": [["facility", "activity", "rate", "cost"], *RUNS],
        "activity_inputs": [["facility", "activity", "material", "amount"], *INPUTS],
        "activity_outputs": [["facility", "activity", "material", "amount"], *OUTPUTS],
    }


def without(sheets, *names):
    return {name: rows for name, rows in sheets.items() if name not in names}


def american():
    """A matrix for each field, under titles, with months as dates and totals on both sides."""
    months = [Formatted(datetime.date(2027, month, 1), "mmm-yy") for month in (1, 2, 3)]
    ends = [Formatted(datetime.date(2027, *day), "mmm") for day in ((1, 31), (2, 28), (3, 31))]
    dollars = '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)'
    prices = {name: [Formatted(each, dollars) for each in row] for name, row in PRICE.items()}
    return {
        "Cover": [["Riverside Steel"], ["Operating plan, Q1 2027"], [], ["Revision", 3]],
        **without(ours(months), "material_times", "facility_times"),
        "Demand": [
            ["Riverside Steel - sales forecast"],
            ["Updated 12/14/2026"],
            [],
            ["Product", "UoM", *ends, "Q1 Total"],
            *([name, "tons", *row, sum(row)] for name, row in DEMAND.items()),
            ["Grand Total", None, *sums(DEMAND), sum(sums(DEMAND))],
            [],
            ["Source: sales office"],
        ],
        "Selling prices": [["Product", *months, "Avg"], *([*row, 850] for row in across(prices))],
        "Sheet3": [["Purchase prices ($/ton)"], [], ["Item", *months], *across(BUY)],
        "Capacity": Sheet(
            [["Work center", *months], *across(HOURS), ["TOTAL", *sums(HOURS)]], hidden_rows=(2,)
        ),
        "Lists": Sheet([["UoM", "Factor"], ["tons", 1], ["lb", 0.0005]], hidden=True),
        "Scratch": [[1200, 720, 864000], [None, "check", 0.93]],
    }


def german():
    """Calendar weeks as formatted numbers, German words, and periods down the side."""
    weeks = [Formatted(week, '"KW "00') for week in (1, 2, 3)]
    return {
        **without(ours(weeks), "materials", "material_times", "facility_times"),
        "materials": [
            ["Materialstamm Werk Süd"],
            [],
            ["material", "Artikel-Nr.", "Bezeichnung", "Anfangsbestand"],
            *([name, 4711 + at, f"{name}, lose", STOCK[name]] for at, name in enumerate(STOCK)),
            ["Summe", None, None, sum(STOCK.values())],
            [],
            ["Stand: 14.12.2026"],
        ],
        "Absatz": [
            ["Woche", *DEMAND, "Gesamt"],
            *([*row, sum(row[1:])] for row in down(DEMAND, weeks)),
            ["Summe", *map(sum, DEMAND.values()), sum(sums(DEMAND))],
        ],
        "Verkaufspreise": [["Artikel", "Einheit", *weeks], *across(PRICE, "€/t")],
        "Einkaufspreise": [["Artikel", "Einheit", "KW 01", "KW 02", "KW 03"], *across(BUY, "€/t")],
        "Kapazität": [["Verfügbare Stunden"], ["Anlage", *weeks], *across(HOURS)],
        "Notizen": [["Ofen im März prüfen"], ["Rückruf Einkauf", 4412]],
    }


def british():
    """Two header rows with merged cells, groups with subtotals, and names written once."""
    coil, plate = ([name, *PRICE[name], *DEMAND[name], sum(DEMAND[name])] for name in PRICE)
    return {
        **without(ours(), "material_times", "facility_times", "activity_inputs"),
        "Sales": Sheet(
            [
                ["Sales plan 2027"],
                ["Product", "Selling price (£/t)", None, None, "Max sales (t)"],
                [None, *MONTHS, *MONTHS, "Total"],
                coil,
                ["Subtotal strip", None, None, None, *coil[4:]],
                plate,
                ["Subtotal heavy", None, None, None, *plate[4:]],
                ["Total", None, None, None, *sums(DEMAND), sum(sums(DEMAND))],
                ["* February plate is nil because of the shutdown"],
            ],
            merges=((0, 0, 0, 7), (1, 0, 2, 0), (1, 1, 1, 3), (1, 4, 1, 7)),
        ),
        "Purchasing": [
            ["material", "Supplier", "field", *MONTHS, "Comments"],
            ["Ore", "North Quay", "buy_price", *BUY["Ore"], "fixed to June"],
            ["Scrap", "Spot", "buy_price", *BUY["Scrap"]],
        ],
        "facility_times": [
            ["facility", "Month", "Available hours", "Checked by"],
            *([*row, "ops"] for row in long(MONTHS, HOURS)),
        ],
        "activity_inputs": Sheet(
            [
                ["facility", "activity", "Ore", "Scrap", "Slab", "Total"],
                ["Furnace", "Melt", 1.25, 0.2, None, 1.45],
                ["Mill", "Roll", None, None, 1.05, 1.05],
                [None, "Press", None, None, 1.125, 1.125],
            ],
            merges=((2, 0, 3, 0),),
        ),
        "Projects": [["Project", "Owner", "Status"], ["New canteen", "HR", "On hold"]],
        "Rules": [["Rules for filling this in"], ["1. Tonnes only"], ["2. Do not insert rows"]],
    }


def french():
    """One sheet of indicators under a row of quarters, with numbers pasted as text."""
    months = ["janv.-27", "févr.-27", "mars-27"]

    def lines(label, series):
        return [
            [
                name,
                label,
                *(f"{each:,.2f}".replace(",", "\u202f").replace(".", ",") for each in row),
            ]
            for name, row in series.items()
        ]

    return {
        **without(ours(months), "material_times", "facility_times"),
        "Données": Sheet(
            [
                ["Plan industriel et commercial"],
                [],
                [None, None, "T1 2027"],
                ["Article", "Indicateur", *months],
                *lines("Prix d'achat", BUY),
                [],
                *lines("Prix de vente", PRICE),
                [],
                *lines("Ventes max", DEMAND),
            ],
            merges=((2, 2, 2, 4),),
        ),
        "Capacité": [
            ["Mois", *HOURS],
            *down(HOURS, months),
            ["Total général", *map(sum, HOURS.values())],
        ],
        "Taux de change": [["Devise", *months], ["USD", 1.08, 1.09, 1.1]],
    }


def japanese():
    """A margin of empty cells, numbered rows, and each month over its fields."""
    months = [Formatted(datetime.date(2027, month, 1), 'yyyy"年"m"月"') for month in (4, 5, 6)]
    paired = [
        [
            None,
            number,
            name,
            *(cell for pair in zip(PRICE[name], DEMAND[name], strict=True) for cell in pair),
        ]
        for number, name in enumerate(PRICE, 1)
    ]
    return {
        **without(ours(months), "material_times", "facility_times"),
        "販売計画": Sheet(
            [
                [],
                [None, "No.", "material", months[0], None, months[1], None, months[2]],
                [None, None, None, *["sell_price", "sell_max"] * 3],
                *paired,
            ],
            merges=((1, 3, 1, 4), (1, 5, 1, 6), (1, 7, 1, 8)),
        ),
        "buy_price": [[None, *months, "備考"], *([*row, "契約"] for row in across(BUY))],
        "設備能力": [
            [None, "（単位：時間）"],
            [None, "設備", *months, "合計"],
            *([None, *row, sum(row[1:])] for row in across(HOURS)),
            [None, "合計", *sums(HOURS), sum(sums(HOURS))],
        ],
    }


def brazilian():
    """What Excel saves as CSV from cells in the accounting format."""

    def shown(value, sign=""):
        text = f"{value:,.2f}".removesuffix(".00").translate({44: ".", 46: ","})
        return f" {sign} {text if value or not sign else '-'}   "

    def matrix(series, sign=""):
        rows = ([name, *(shown(each, sign) for each in row)] for name, row in series.items())
        return [["Produto", "jan/27", "fev/27", "mar/27"], *rows]

    sheets = without(ours(["jan/27", "fev/27", "mar/27"]), "material_times")
    return {
        **{
            name: [[str(cell).replace(".", ",") for cell in row] for row in rows]
            for name, rows in sheets.items()
        },
        "buy_price": matrix(BUY, "R$"),
        "Preço de venda": matrix(PRICE, "R$"),
        "Demanda": [*matrix(DEMAND), ["Total geral", *map(shown, sums(DEMAND))], ["Fonte: vendas"]],
    }


# What each name means to its planner. A refusal must offer that.
MEANT = {
    "Demand": "sell_max", "Anfangsbestand": "initial_inventory", "Absatz": "sell_max",
    "Verkaufspreise": "sell_price", "Einkaufspreise": "buy_price", "Kapazität": "cap_max",
    "Month": "time", "Available hours": "cap_max", "Indicateur": "field",
    "Prix d'achat": "buy_price", "Prix de vente": "sell_price", "Ventes max": "sell_max",
    "Capacité": "cap_max", "設備能力": "cap_max", "Preço de venda": "sell_price",
    "Demanda": "sell_max", "Données": "material_times", "Sales": "material_times",
    "Product": "material", "Article": "material", "Selling price (£/t)": "sell_price",
    "Max sales (t)": "sell_max",
}  # fmt: skip


def write(path, sheets):
    if path.suffix:
        return write_book(path, sheets)
    path.mkdir()
    for name, rows in sheets.items():
        with (path / f"{name}.csv").open("w", newline="", encoding="utf-8-sig") as file:
            csv.writer(file, delimiter=";").writerows(rows)
    return path


def numbers(plan):
    """Every value that was given, with the periods by their place."""
    data = plan._session.case_tree().base
    periods = [row[0] for row in typed_rows(data, TABLES["times"])]
    found = {"periods": len(periods)}
    for table in TABLES.values():
        for cells in typed_rows(data, table) if table.fields and table.keys else ():
            row = dict(zip(table.columns, cells, strict=True))
            place = (table.name, *(row[key] for key in table.key_columns))
            found[place] = True
            for field in table.fields:
                if row[field.name] is not None and field.name != "units":
                    period = periods.index(row["time"]) if row.get("time") else None
                    found[*place, field.name, period] = row[field.name]
    return found


def open_with_cures(path, meant=MEANT):
    """Answers each refusal as its planner would. Returns the plan and the answers."""
    answers = {}
    while True:
        try:
            return millplan.open(path, mappings=answers), answers
        except millplan.DataError as error:
            asked = {each.unknown.name: each.unknown for each in error.problems if each.unknown}
            assert set(asked) - set(answers), str(error)
            for name, unknown in asked.items():
                assert meant.get(name) in (unknown.likely or unknown.choices), str(error)
                assert f'--map "{name}=' in str(error)
                answers[name] = meant[name]


@pytest.mark.parametrize(
    ("planner", "suffix"),
    [
        (american, ".xlsx"),
        (american, ".xls"),
        (german, ".xlsx"),
        (german, ".xlsb"),
        (british, ".xlsx"),
        (french, ".xlsx"),
        (japanese, ".xlsx"),
        (brazilian, ""),
    ],
)
def test_a_planners_own_layout_gives_the_same_data_as_ours(tmp_path, planner, suffix):
    plan, _ = open_with_cures(write(tmp_path / f"theirs{suffix}", planner()))
    with plan, millplan.open(write(tmp_path / "ours.xlsx", ours())) as true:
        assert numbers(plan) == numbers(true)
