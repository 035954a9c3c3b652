"""The screens, in the order of their keys."""

from millplan_tui.screens.activities import ActivitiesScreen
from millplan_tui.screens.cases import CasesScreen
from millplan_tui.screens.facilities import FacilitiesScreen
from millplan_tui.screens.materials import MaterialsScreen
from millplan_tui.screens.plan import PlanScreen
from millplan_tui.screens.rules import RulesScreen
from millplan_tui.screens.storage import StorageScreen
from millplan_tui.screens.tabbed import TabbedScreen
from millplan_tui.screens.times import TimesScreen
from millplan_tui.screens.views import ViewsScreen

SCREENS: tuple[type[TabbedScreen], ...] = (
    TimesScreen,
    MaterialsScreen,
    FacilitiesScreen,
    ActivitiesScreen,
    StorageScreen,
    RulesScreen,
    PlanScreen,
    ViewsScreen,
    CasesScreen,
)
OUTLINES = [screen.OUTLINE for screen in SCREENS]
