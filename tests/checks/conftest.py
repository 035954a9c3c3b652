import pytest


@pytest.fixture
def mill():
    """The tables of a sound plant over six months, for a test to change."""
    roll = {"facility": "Mill", "activity": "Roll"}
    return {
        "times": [{"time": each} for each in ("Jan", "Feb", "Mar", "Apr", "May", "Jun")],
        "materials": [{"material": "Slab"}, {"material": "Coil"}],
        "material_times": [
            {"material": "Slab", "buy_price": 300, "inv_cost": 1},
            {"material": "Coil", "sell_price": 500, "sell_max": 150, "inv_cost": 2},
        ],
        "facilities": [{"facility": "Mill"}],
        "facility_times": [{"facility": "Mill", "cap_max": 1000}],
        "activities": [roll | {"cost": 40}],
        "activity_inputs": [roll | {"material": "Slab"}],
        "activity_outputs": [roll | {"material": "Coil"}],
    }
