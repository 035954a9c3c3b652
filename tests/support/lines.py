"""A small line with changeovers, and the order that a plan runs it in."""

LINE = {"facility": "Line"}


def change(left, begun, **cells):
    return LINE | {"from": left, "to": begun} | cells


def line(demand, changes, start=None, names="ABC"):
    """`demand` has, for each period, the products of which 10 t must be sold. None can be kept."""
    return {
        "times": [{"time": each} for each in demand],
        "materials": [{"material": each, "units": "t"} for each in names],
        "material_times": [
            *({"material": e, "sell_price": 0, "sell_max": 0, "inv_max": 0} for e in names),
            *(
                {"material": each, "time": time, "sell_min": 10, "sell_max": 10}
                for time, wanted in demand.items()
                for each in wanted
            ),
        ],
        "facilities": [LINE | {"units": "h", "initial_activity": start}],
        "facility_times": [LINE | {"cap_max": 100}],
        "activities": [LINE | {"activity": each} for each in names],
        "activity_outputs": [LINE | {"activity": each, "material": each} for each in names],
        "changeovers": list(changes),
    }


def order_of(result, time):
    changes = sorted(result.table("changeovers", time), key=lambda row: row["position"])
    return [changes[0]["from"], *(row["to"] for row in changes)] if changes else []
