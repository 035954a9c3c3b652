"""Columns and sheets under a planner's own names: skipped, refused or mapped."""

import pytest

from tests.exchange.planners_files import Read, write_workbook

MATRIX = "Product|Jan|Feb / Coil|100|150"


@pytest.mark.parametrize(
    ("table", "text", "name", "likely"),
    [
        ("facility_times", "facility|Resource capacity / Mill|5", "Resource capacity", "cap_max"),
        ("facility_times", "facility|cap_min|Kapazität / Mill|1|5", "Kapazität", "cap_max"),
        ("facilities", "facility|Capacity / Mill|5", "Capacity", "cap_max"),
        ("materials", "material|Selling price / Slab|5 / Coil|", "Selling price", "sell_price"),
        ("material_times", "material|inv_max|Demand / Coil|1|5", "Demand", "sell_max"),
        (
            "material_times",
            "material|buy_max|Einkaufspreis / Coil|1|5",
            "Einkaufspreis",
            "buy_price",
        ),
        ("material_times", "material|sel_max / Coil|5", "sel_max", "sell_max"),
        ("material_times", "Product|sell_max / Coil|5", "Product", "material"),
        ("material_times", "material|field|Jan / Coil|Demand|5", "Demand", "sell_max"),
        ("material_times", "material|Demand| / |Jan|Feb / Coil|5|6", "Demand", "sell_max"),
        ("material_times", "material|Measure|Jan / Coil|sell_max|5", "Measure", "field"),
        ("materials", "material|Lead time / Slab|2 / Coil|", "Lead time", "order_lead_time"),
        ("materials", "material|Backlog / Slab| / Coil|3", "Backlog", "initial_backlog"),
        ("material_times", "material|buy_price|buy_max|MOQ / Slab|3|90|20", "MOQ", "min_order"),
        ("times", "Month / Jan / Feb", "Month", "time"),
        ("settings", "key|value / Interest|1%", "Interest", "interest_rate"),
        ("Demand", MATRIX, "Demand", "sell_max"),
        ("Prices", MATRIX, "Prices", "buy_price"),
        ("Nachfrage", "Monat|Coil / Jan|5", "Nachfrage", "sell_max"),
        ("sel_max", MATRIX, "sel_max", "sell_max"),
        ("Demand", "material|Quantity / Coil|5", "Demand", "sell_max"),
    ],
)
def test_a_refusal_names_the_mapping_that_cures_it(tmp_path, table, text, name, likely):
    refused = Read(tmp_path, {table: text})
    assert likely in refused.unknown[name].likely[:2]
    assert f'--map "{name}={likely}"' in refused.refusal
    assert f'--ignore "{name}"' in refused.refusal
    sheets = {table: text, "sell_price": "material|value / Coil|500"}
    assert not Read(tmp_path, sheets, mappings={name: likely}).refusal


@pytest.mark.parametrize(
    ("table", "text", "name"),
    [
        ("facility_times", "facility|Xyz / Mill|5", "Xyz"),
        ("facility_times", "facility|cap_min|Hours / Mill|1|5 h", "Hours"),
        ("Sheet2", MATRIX, "Sheet2"),
        ("Backlog", "material|Tons / Coil|5", "Backlog"),
        ("Receipts", "Item|Due|Tons / Slab|soon|5", "Receipts"),
        ("Changeovers", "from|to|cost / Slab|Coil|5", "Changeovers"),
        ("Notebook sales", MATRIX, "Notebook sales"),
        ("Demand (copy)", MATRIX, "Demand (copy)"),
        ("Assumptions", "Interest rate|2% / Currency|EUR", "Assumptions"),
        ("Sheet2", "|January|February / Coil|1|2", "Sheet2"),
        ("Customers", "Customer|Item|Price / Acme|Coil|5", "Customers"),
        ("Demand", "Code|W1|W2 / C-1|1|2", "Demand"),
        ("Old mill capacity", "facility|Jan / Mill|5", "Old mill capacity"),
    ],
)
def test_numbers_that_may_be_data_are_skipped_only_when_told(tmp_path, table, text, name):
    assert list(Read(tmp_path, {table: text}).unknown) == [name]
    assert not Read(tmp_path, {table: text}, mappings={name: None}).refusal


@pytest.mark.parametrize(
    ("table", "text"),
    [
        (
            "materials",
            "material|Stock code|Material group|Density / Slab|7|Raw|7 / Coil|8||8",
        ),
        ("material_times", "material|sell_price|Price basis|Source|Old price / Coil|5|FOB|ERP|4"),
        ("activities", "facility|activity|Cost centre / Mill|Roll|4100"),
        ("times", "time|Days / Jan|31"),
        ("materials", "material|Max width|Lot / Slab|2|17 / Coil|1|18"),
        ("Scratch", MATRIX),
        ("Notes on demand", MATRIX),
        ("Old prices", "material|sell_price / Coil|400"),
        ("Copy of material_times", "material|sell_max / Coil|400"),
        ("Suppliers", "material|type|Phone / Slab|local|5550100"),
        ("Exchange rates", "Currency|Jan|Feb / USD|1|2"),
        ("Sheet2", "a|b / 1|2"),
        ("Rules", "Rules for filling this in / 1. Tonnes only / 2. Do not insert rows"),
        ("Rules", "Rule / Never promise more than we can make"),
        ("Business rules", "No|Rule / 1|Tonnes only"),
        ("Projects", "Project|Owner|Duration|Cost / New canteen|HR|6 months|900"),
        ("Project timeline", "Project|Owner|Days / New canteen|HR|60"),
        ("Receipts", "Paid to|Year / Taxi|2027"),
        ("Shelf life", "See the quality manual"),
        ("material_times", "material|sell_price|Recipe / Coil|5|12"),
        ("Duration", "Task|Days / Audit|3"),
        ("Lists", "UoM|Factor / tons|1 / lb|0.0005"),
        ("activities", "facility|activity|cost|Active|Level|Duration|Waste / Mill|Roll|5|1|2|3|4"),
        ("materials", "material|Orders|Projects / Slab|by phone|Canteen / Coil||"),
    ],
)
def test_what_is_plainly_something_else_is_skipped_with_a_warning(tmp_path, table, text):
    read = Read(tmp_path, {table: text})
    assert read.values("material_times", "sell_max") == {}
    assert "was skipped" in read.warnings


def test_a_sheet_of_projects_is_read_if_another_table_rests_on_it(tmp_path):
    sheets = {"Projects": "Project|Owner / Line|HR", "project_times": "project|cost / Line|5"}
    assert Read(tmp_path, sheets).values("project_times", "cost") == {"Line": 5}


def test_a_misspelt_table_of_projects_is_refused(tmp_path):
    sheets = {"projcts": "project|duration / Line|2", "project_tims": "project|cost / Line|5"}
    unknown = Read(tmp_path, sheets).unknown
    assert [each.likely for each in unknown.values()] == [("projects",), ("project_times",)]


def test_all_unknown_names_are_told_at_once(tmp_path):
    sheets = {
        "Demand": MATRIX,
        "facility_times": "facility|Capacity / Mill|5",
        "storage_areas": "storage|Capacity / Yard|70",
    }
    unknown = Read(tmp_path, sheets, write_workbook).unknown
    assert (unknown["Capacity"].kind, unknown["Capacity"].samples) == ("column", ("5",))
    assert unknown["Demand"].likely == ("sell_max", "sell_min")
    read = Read(tmp_path, sheets, mappings={name: each.likely[0] for name, each in unknown.items()})
    assert read.values("facility_times", "cap_max") == {"Mill": 5}
    assert read.values("storage_areas", "max") == {"Yard": 70}
    assert read.values("material_times", "sell_max") == {"Coil Jan": 100, "Coil Feb": 150}


def test_one_list_of_products_can_give_their_prices_too(tmp_path):
    sheets = {"materials": None, "material_times": None, "Products": "Item|Price / Slab| / Coil|9"}
    assert Read(tmp_path, sheets).unknown["Products"].likely == ("materials",)
    mappings = {"products": "materials", "Item": "material", "Price": "sell_price"}
    read = Read(tmp_path, sheets, mappings=mappings)
    assert read.names("materials") == ["Slab", "Coil"]
    assert read.values("material_times", "sell_price") == {"Coil": 9}


@pytest.mark.parametrize(
    ("mappings", "words"),
    [
        ({"Demnd": "sell_max"}, 'no column or sheet "Demnd". Did you mean "Demand"?'),
        ({"Demand": "sel_max"}, 'Did you mean "sell_max"?'),
        ({"Demand": "cap_max"}, "no column facility"),
        ({"Demand": "material"}, "mapped to material, which this sheet cannot be"),
    ],
)
def test_a_bad_mapping_is_refused(tmp_path, mappings, words):
    assert words in Read(tmp_path, {"Demand": MATRIX}, mappings=mappings).refusal


def test_remembered_mappings_need_not_apply_and_give_way(tmp_path):
    remembered = {"Gone": "cap_max", "Demand": None}
    read = Read(
        tmp_path, {"Demand": MATRIX}, remembered=remembered, mappings={"demand": "sell_min"}
    )
    assert read.values("material_times", "sell_min") == {"Coil Jan": 100, "Coil Feb": 150}


def test_each_of_many_misspelt_names_gets_its_own_guess(tmp_path):
    names = [f"Hot rolled coil of grade {n * 7919 % 100_000:05}" for n in range(1000)]
    sheets = {
        "materials": " / ".join(["material", "Slab", "Coil", *names]),
        "material_times": " / ".join(["material|buy_max", *(f"{name[1:]}|1" for name in names)]),
    }
    refusal = Read(tmp_path, sheets).refusal
    assert all(f'"{name[1:]}". Did you mean "{name}"?' in refusal for name in names)
