"""The HTML report, driven in Chromium."""

import base64
import json

import networkx as nx
import pandas as pd
import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.ui import Select

import planner
from benchmarks import browser
from tests.reports.mapped_feeder import mapped_feeder

pytestmark = pytest.mark.skipif(not browser.is_installed(), reason=browser.MISSING)

MARKUP = "</script><b>x"
DRAW_CHARTS = "return Promise.all(report.charts.map((chart) => chart.draw())).then(() => report.charts.length)"
NEXT_FRAME = "return new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))"
HOVER_OVER_MARKUP = """const [chart] = report.charts;
const pointNumber = chart.figure.data[1].text.findIndex((text) => text.includes("script"));
Plotly.Fx.hover(chart.container, [{curveNumber: 1, pointNumber}])"""
# Each table as the texts of its rows.
TABLES = """return [...document.querySelectorAll(arguments[0])].map((table) =>
  [...table.rows].map((row) => [...row.cells].map((cell) => cell.textContent)))"""
TECHNOLOGIES = pd.DataFrame(
    [
        {"technology": "Roof", "kind": "solar", "capital_per_kw": 500, "max_size_kw": 800},
        {"technology": "Cell", "kind": "storage", "capital_per_kw": 20, "max_size_kw": 200, "storage_hours": 2},
    ]
).assign(lifetime_years=20, max_units=1, round_trip_efficiency=[None, 0.9])


def feeder():
    """Its far bus has markup for a name."""
    return nx.relabel_nodes(mapped_feeder(), {"Dairy": MARKUP})


def depots():
    return pd.DataFrame({"depot": ["A", MARKUP, "C"], "staff": [2, 4, 5], "jobs": [3, 5, 4]})


def investment():
    options = {"technologies": TECHNOLOGIES, "profile": "day", "energy_price_per_kwh": 0.2, "demand_charge_per_kw": 90}
    return planner.invest(feeder(), candidates=["Farm"], gap=0.05, **options)


def reconfiguration():
    graph = feeder()
    graph.edges["Farm", MARKUP, 0]["r_ohm"] = 5
    return planner.reconfigure(graph, method="greedy")


def reproduction():
    return planner.reproduce("xie", experiments="table-3")


# Each study, a label or a column's header in its page, and the figure of the JSON that must stand beside or under it.
STUDIES = {
    "flow": (lambda: planner.flow(feeder()), "Loss (kW)", lambda answer: answer["loss_kw"]),
    "unbalanced flow": (lambda: planner.flow("ieee13"), "Loss (kW)", lambda answer: answer["loss_kw"]),
    "flow over a day": (
        lambda: planner.flow(feeder(), profile="day"),
        "Energy lost (kWh)",
        lambda answer: answer["loss_kwh"],
    ),
    "rank": (lambda: planner.rank(feeder()), "Sensitivity (kW/kW)", lambda answer: answer["ranking"][0]["sensitivity"]),
    "place": (lambda: planner.place(feeder()), "P (kW)", lambda answer: answer["plan"][0]["p_kw"]),
    "weigh": (
        lambda: planner.weigh(feeder(), step_kw=1000, method="greedy"),
        "Loss (kW)",
        lambda answer: answer["loss_kw"],
    ),
    "hosting": (
        lambda: planner.hosting(feeder()),
        "Capacity (kW)",
        lambda answer: min(bus["p_kw"] for bus in answer["capacity"]),
    ),
    "invest": (investment, "P (kW)", lambda answer: answer["plan"][0]["p_kw"]),
    "reconfigure": (reconfiguration, "Loss (kW)", lambda answer: answer["loss_kw"]),
    "reproduce": (reproduction, "Ours", lambda answer: answer["figures"][0]["ours"]),
    "dispatch": (
        lambda: planner.dispatch("valve3", method="greedy"),
        "Fuel cost (per h)",
        lambda answer: answer["objective"],
    ),
    "commit": (lambda: planner.commit("kazarlis10", method="greedy"), "Total cost", lambda answer: answer["objective"]),
    "pareto": (
        lambda: planner.pareto("dispatch", "abido6", lossless=True, points=3, jobs=1),
        "Hypervolume",
        lambda answer: answer["indicators"]["hypervolume"],
    ),
    "compare": (
        lambda: planner.compare("functions", "sphere", dimension=2, algorithms="de", runs=2, evaluations=60, jobs=1),
        "Mean",
        lambda answer: answer["algorithms"][0]["mean"],
    ),
    "dea": (
        lambda: planner.dea(depots(), inputs="staff", outputs="jobs"),
        "Score",
        lambda answer: max(unit["score"] for unit in answer["scores"]),
    ),
}
ON_THE_FEEDER = ("flow", "flow over a day", "rank", "place", "weigh", "hosting", "invest", "reconfigure")


class Tab:
    def __init__(self, chromium, folder):
        self.chromium = chromium
        self.run = chromium.execute_script
        self._folder = folder

    def open(self, result):
        """With every chart drawn."""
        self.chromium.get("about:blank")
        self.requests()
        self.path = result.save(self._folder / "report.html")
        self.chromium.get(self.path.as_uri())
        self.run(DRAW_CHARTS)

    def requests(self):
        """Since the last call."""
        events = [json.loads(entry["message"])["message"] for entry in self.chromium.get_log("performance")]
        urls = [event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"]
        return [url for url in urls if not url.startswith("data:")]

    def element(self, selector):
        return self.chromium.find_element("css selector", selector)

    def texts(self, selector):
        return self.run("return [...document.querySelectorAll(arguments[0])].map((one) => one.textContent)", selector)

    def find_bus(self, text):
        field = self.element('[aria-label="Find a bus"]')
        field.clear()
        field.send_keys(text, Keys.ENTER)

    def choose(self, menu, text):
        Select(self.element(f'select[name="{menu}"]')).select_by_visible_text(text)

    def drawing(self, expression):
        self.run(NEXT_FRAME)
        return self.run(f"const drawing = report.networks[0].drawing; return {expression}")

    def point_at(self, x, y):
        """In pixels from the corner of the network."""
        canvas = self.element(".stage > canvas")
        self.run("arguments[0].scrollIntoView({block: 'center'})", canvas)
        offset = (x - canvas.size["width"] / 2, y - canvas.size["height"] / 2)
        return ActionChains(self.chromium, duration=0).move_to_element_with_offset(canvas, *offset)

    def panel(self):
        (rows,) = self.run(TABLES, ".panel table")
        return self.element(".panel h4").text, {label: cells for label, *cells in rows}

    def figure(self, label):
        """The last cell of the first row with this label, or the first cell under this header."""
        for rows in self.run(TABLES, "main table"):
            beside = [row[-1] for row in rows if row[0] == label]
            if beside:
                return beside[0]
            if label in rows[0]:
                return rows[1][rows[0].index(label)]
        raise AssertionError(f"the page has no {label}")


def is_shown_as(value, text):
    """Equal to the last digit that is shown."""
    decimals = len(text.partition(".")[2].partition("e")[0])
    return text in (f"{value:,.{decimals}f}", f"{value:.{decimals}e}")


@pytest.fixture(scope="module")
def chromium():
    with browser.chromium() as started:
        yield started


@pytest.fixture
def tab(chromium, tmp_path):
    yield Tab(chromium, tmp_path)
    assert [entry["message"] for entry in chromium.get_log("browser") if entry["level"] == "SEVERE"] == []


@pytest.mark.parametrize("study", STUDIES)
def test_a_studys_page_stands_alone_and_agrees_with_the_json(tab, study):
    solve, label, figure_in = STUDIES[study]
    result = solve()
    tab.open(result)
    assert tab.requests() == [tab.path.as_uri()]
    assert is_shown_as(figure_in(result.to_dict()), tab.figure(label))
    assert len(tab.texts(".main-svg .cartesianlayer")) == len(tab.texts("[data-charts]"))
    assert "x" not in tab.texts("b")
    if study in ON_THE_FEEDER:
        tab.find_bus(MARKUP)
        assert tab.panel()[0] == f"Bus {MARKUP}"
    if study in ("rank", "dea"):
        assert MARKUP in tab.texts(".xtick text")
    if study == "reconfigure":
        switched = {f"Farm-{MARKUP}: open", f"Hill-{MARKUP}: close"}
        assert set(tab.texts(".symbols button")) == switched
        assert {"Switch opened", "Switch closed"} <= set(tab.texts(".legend .entry"))
    if study == "invest":
        assert tab.texts(".symbols button") == ["Farm: Roof 800 kW", "Farm: Cell 200 kW, 400 kWh"]
        assert {"New unit", "New battery"} <= set(tab.texts(".legend .entry"))


def test_the_test_itself_would_see_a_request_and_an_error(tab):
    tab.open(planner.hosting(feeder()))
    tab.run("document.body.append(Object.assign(new Image(), {src: 'missing.png'}))")
    tab.run(NEXT_FRAME)
    assert any("Content Security Policy" in entry["message"] for entry in tab.chromium.get_log("browser"))
    assert tab.requests()[-1].endswith("missing.png")


def test_the_network_can_be_explored(tab):
    result = planner.place(feeder(), sites=[MARKUP])
    buses = result.buses.set_index("bus")
    tab.open(result)
    assert tab.texts(".symbols button") == [f"{MARKUP}: {result.plan['p_kw'][0]:,.0f} kW"]

    (sub_x, sub_y), (mill_x, mill_y), _, _, (_, hill_y) = tab.drawing("drawing.points")
    assert sub_x < mill_x and hill_y < mill_y  # east is to the right, and north is up
    tab.point_at(mill_x, mill_y).perform()
    name, figures = tab.panel()
    assert name == "Bus Mill" and is_shown_as(buses.loc["Mill", "v_after_pu"], *figures["V after (pu)"])
    tab.point_at((sub_x + mill_x) / 2, (sub_y + mill_y) / 2).perform()
    name, figures = tab.panel()
    assert name == "Branch Sub-Mill" and is_shown_as(result.branches["p_kw"][0], *figures["P (kW)"])

    after = tab.drawing("drawing.paint.nodes")
    tab.choose("Before or after", "Before")
    before = tab.drawing("drawing.paint.nodes")
    assert before[0] == after[0] and before[3] == "rgb(68,1,84)" != after[3]  # the lowest voltage is the darkest
    tab.choose("Colour by", "Loading (%)")
    assert tab.drawing("drawing.paint.edges")[0] == "rgb(68,1,84)"
    assert tab.texts(".legend b") == ["Loading (%), before"]

    tab.element('[aria-label="Zoom in"]').click()
    zoomed_x = tab.drawing("drawing.points[1][0]")
    assert tab.drawing("drawing.points[1][0] - drawing.points[0][0]") == pytest.approx(1.6 * (mill_x - sub_x))
    tab.point_at(300, 200).click_and_hold().move_by_offset(40, 0).release().perform()
    assert tab.drawing("drawing.points[1][0]") == pytest.approx(zoomed_x + 40, abs=1)

    tab.find_bus("hil")
    assert tab.panel()[0] == "Bus Hill"
    assert tab.drawing("drawing.points[4]") == pytest.approx(tab.drawing("[drawing.width / 2, drawing.height / 2]"))
    tab.find_bus("nowhere")
    assert tab.texts(".not-found") == ["No bus is named like nowhere."]

    # The name also stays text in a chart's own label.
    tab.run(HOVER_OVER_MARKUP)
    assert f"Bus {MARKUP}" in "".join(tab.texts(".hovertext"))


def test_phases_broken_limits_and_tables_on_a_phone_and_on_paper(tab):
    result = planner.flow("ieee13")
    tab.open(result)
    tab.find_bus("671")
    _, figures = tab.panel()
    assert figures["Phase"] == ["a", "b", "c"]
    assert all(map(is_shown_as, result.buses.query("bus == '671'")["v_pu"], figures["V (pu)"]))
    tab.choose("Phase", "Phase b")
    coloured = tab.drawing("drawing.network.names.filter((_, node) => drawing.paint.nodes[node])")
    assert set(coloured) == set(result.buses.query("phase == 'b'")["bus"])
    (overload,) = result.violations
    assert tab.texts(".symbols button") == [f"633-634: {100 * overload.value:.4g} % of its rating"]

    def bus_rows():
        return tab.run(TABLES, "#page-1 table")[0][1:]

    assert len(bus_rows()) == 25
    voltage_column = list(result.buses).index("v_pu")
    tab.run("document.querySelectorAll('#page-1 th button')[arguments[0]].click()", voltage_column)
    assert is_shown_as(result.v_min_pu, bus_rows()[0][voltage_column])
    tab.element("#page-1 input").send_keys("<0.99")
    assert len(bus_rows()) == (result.buses["v_pu"] < 0.99).sum()
    tab.element("#page-1 input").send_keys(Keys.BACKSPACE * 5, "rg6")
    assert [row[0] for row in bus_rows()] == ["rg60"] * 3

    assert base64.b64decode(tab.chromium.print_page()).startswith(b"%PDF")
    phone = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": True}
    tab.chromium.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    tab.open(result)
    width_px = tab.run("return document.documentElement.scrollWidth")
    tab.chromium.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert width_px == 360
