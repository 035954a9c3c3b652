"""A mill whose best plan can be worked out by hand: 100 of A and 50 of B in every period.

An hour earns 9 on A, 5 on B and 3 on C. There are 150 hours, and each can sell 100.
"""

import millplan

TIMES = ["Jan", "Feb", "Mar", "Apr"]


def three_products(path):
    plan = millplan.new(path)
    with plan.edit() as edit:
        edit.add_times(TIMES)
        edit.set("settings", currency="$")
        edit.set("facilities", facility="Mill", units="h")
        edit.set("facility_times", facility="Mill", cap_max=150)
        for name, price in (("A", 10), ("B", 6), ("C", 4)):
            edit.set("materials", material=name, units="t")
            edit.set("material_times", material=name, sell_price=price, sell_max=100, inv_cost=7)
            edit.set("facility_outputs", facility="Mill", material=name)
            activity = {"facility": "Mill", "activity": f"Make {name}"}
            edit.set("activities", cost=1, **activity)
            edit.set("activity_outputs", material=name, **activity)
    return plan
