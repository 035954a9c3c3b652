import asyncio
import contextlib
import itertools

import pytest
from textual import events
from textual.keys import _character_to_key

import millplan
from millplan_tui.actions import files
from millplan_tui.app import MillplanApp
from millplan_tui.keyboard.ordering import bubbled
from tests.tui.screen_lines import screen_lines


class Planner:
    """Drives the app by keys alone, and reads its screen."""

    def __init__(self, app, pilot):
        self.app, self.pilot = app, pilot

    @property
    def session(self):
        return self.app.session

    async def press(self, keys):
        """Keys with spaces between them. They arrive all at once, as when typed ahead."""
        await self.send(keys.split())

    async def type(self, text):
        """The text, and Enter."""
        await self.send([*text, "enter"])

    async def send(self, keys):
        for key in keys:
            character = " " if key == "space" else key if len(key) == 1 else None
            name = _character_to_key(character) if character else key
            self.app.post_message(events.Key(name, character))
        await self.settle()

    async def paste(self, text):
        self.app.post_message(events.Paste(text))
        await self.settle()

    async def settle(self):
        """Until every key is handled, and the work that it started is done and shown."""
        async with asyncio.timeout(120):
            await self.drain()
            while self.is_working:
                await asyncio.sleep(0.005)
                await self.app.steps.join()
            await self.drain()

    @property
    def is_working(self):
        session = self.session
        return self.app.jobs.running or (
            session and (session.tables.busy or not session.state.loaded)
        )

    async def drain(self):
        """Until every key is handled and painted, without waiting for the next frame's time."""
        app = self.app
        await bubbled([app])
        await app.steps.join()
        for _ in range(2):  # a layout resizes widgets, which may ask for another
            for screen in app.screen_stack[1:]:
                await bubbled([*screen.walk_children(reverse=True), screen])
                screen._on_timer_update()

    async def until(self, text, settled=True):
        async with asyncio.timeout(30):
            while text not in self.screen:
                await asyncio.sleep(0.02)
        await (self.settle() if settled else self.drain())

    @property
    def lines(self):
        return [line.text for line in self.strips]

    @property
    def strips(self):
        return screen_lines(self.app)

    @property
    def screen(self):
        return "\n".join(self.lines)

    @property
    def status(self):
        """The words between the last border and the footer."""
        told = itertools.takewhile(lambda line: line.startswith(" "), reversed(self.lines[-9:-1]))
        return " ".join(" ".join(reversed(list(told))).split())

    @property
    def prose(self):
        """The screen's words, whatever the lines that they are wrapped over."""
        return " ".join(self.screen.replace("│", " ").split())

    def row(self, label):
        """The words after the label, on the first line of a grid that has it."""
        line = next(line for line in self.lines[2:-3] if label in line.rpartition("││")[2])
        return (
            line.rpartition("││")[2]
            .partition(label)[2]
            .translate(str.maketrans("[]│", "   "))
            .split()
        )

    @property
    def place(self):
        return self.session.grid.cell.place


@pytest.fixture(autouse=True)
def _own_folders(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def start():
    """Starts the app on a plan file, an example or nothing. It must meet no fault of its own."""

    @contextlib.asynccontextmanager
    async def started(source=None, size=(80, 24), ascii_only=False, faults=0):
        def begin(ui):
            if source in millplan.examples():
                files.adopt(ui, millplan.new(f"{source}.plan", example=source))
            elif source:
                files.adopt(ui, millplan.open(source))

        app = MillplanApp(begin, ascii_only)
        async with app.run_test(size=size) as pilot:
            planner = Planner(app, pilot)
            await planner.settle()
            yield planner
            assert len(app.failures) == faults, app.failures

    return started


@pytest.fixture
def jam_file():
    """The smallest plant: three materials, and a kettle that just meets the demand."""
    with millplan.new("jam.plan") as plan, plan.edit() as edit:
        for time in ("Jan", "Feb", "Mar", "Apr", "May", "Jun"):
            edit.set("times", time=time)
        edit.set("facilities", facility="Kettle", units="hours")
        edit.set("facility_times", facility="Kettle", cap_max=100)
        boil = {"facility": "Kettle", "activity": "Boil"}
        edit.set("activities", **boil, cost=0.2, rate=10)
        for name, side, amount, market in (
            ("Fruit", "inputs", 0.5, {"buy_price": 1.2}),
            ("Sugar", "inputs", 0.3, {"buy_price": 0.8}),
            ("Jam", "outputs", 1, {"sell_price": 3, "sell_max": 1000}),
        ):
            edit.set("materials", material=name)
            edit.set("material_times", material=name, **market)
            edit.set(f"facility_{side}", facility="Kettle", material=name)
            edit.set(f"activity_{side}", **boil, material=name, amount=amount)
    return "jam.plan"
