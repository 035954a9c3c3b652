"""The Storage-Areas file."""

from millplan import Place
from millplan_tui.pages.periods import links_page, own_page
from millplan_tui.screens.tabbed import TabbedScreen
from millplan_tui.state.outline import Key, Outline, Tab
from millplan_tui.state.page import Page
from millplan_tui.state.view import View


def _materials(view: View, key: Key) -> Page:
    keys = view.data.keys("storage_materials", storage=key[0])
    empty = f"{key[0]} holds nothing yet. Press a to add a material."
    return links_page(view, Place("storage_materials", key), keys, empty)


class StorageScreen(TabbedScreen):
    """A list of the storage areas, beside the limits of the chosen one."""

    OUTLINE = Outline(
        "Storage",
        "yards, tanks and sheds that materials share",
        [
            Tab(
                "Limits", lambda view, key: own_page(view, "storage_areas", key), ["storage_areas"]
            ),
            Tab("Materials", _materials, ["storage_materials"]),
        ],
        "storage_areas",
        "A storage area is a yard, tank or shed that materials share. Press a to add one.",
    )
