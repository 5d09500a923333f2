"""Periods keep their order in blocks, and their real durations apart from their weights."""

import numpy as np
import pandas as pd
import pytest

from networks.errors import Findings
from networks.periods import snapshot
from networks.profiles.applying import apply_profile
from networks.profiles.reading import open_profile
from networks.profiles.sheet import read_profile
from networks.reading import load_network

TWO_DAYS = pd.date_range("2023-01-02", periods=48, freq="h")
DAYS_APART = TWO_DAYS[:24].append(pd.date_range("2023-07-03", periods=24, freq="h"))
SEASONS = np.repeat(["winter", "summer"], 24)
WEIGHTS = np.repeat([200, 165], 24)
EACH_DAY = (range(24), range(24, 48))


def periods_of(**columns):
    frame = pd.DataFrame(columns)
    frame["load"] = np.linspace(0.4, 1, len(frame))
    findings = Findings()
    profile = read_profile(open_profile(frame, "profile", findings).sheet, findings)
    return apply_profile(profile, load_network("ieee33"), "firm", findings)


@pytest.mark.parametrize(
    ("columns", "blocks"),
    [
        ({"timestamp": TWO_DAYS}, (range(48),)),
        ({"timestamp": TWO_DAYS, "day": TWO_DAYS.day_name()}, (range(48),)),
        ({"timestamp": TWO_DAYS, "days": 1}, (range(48),)),
        ({"timestamp": TWO_DAYS, "days": WEIGHTS}, EACH_DAY),
        ({"timestamp": DAYS_APART, "day": SEASONS}, EACH_DAY),
        ({"day": SEASONS, "hour": TWO_DAYS.hour}, EACH_DAY),
        ({"hour": TWO_DAYS.hour, "days": WEIGHTS}, EACH_DAY),
        ({"day": SEASONS, "duration_h": 1, "days": WEIGHTS}, EACH_DAY),
    ],
)
def test_blocks(columns, blocks):
    assert periods_of(**columns).chronology.blocks == blocks


def test_a_duration_leaves_out_the_weight():
    periods = periods_of(hour=[0, 6, 12, 18] * 2, days=[200] * 4 + [165] * 4)
    assert periods.chronology.durations_h.tolist() == [6] * 8
    assert periods.hours.tolist() == [1200] * 4 + [990] * 4


def test_a_snapshot_is_one_block():
    assert snapshot(3).chronology.blocks == (range(1),)


def test_merged_clustered_and_picked_periods_have_no_order():
    periods = periods_of(timestamp=pd.date_range("2023-01-02", periods=96, freq="h"))
    for changed in (periods.distinct(), periods.reduced(), periods.only(np.array([3, 1])), periods.watching(periods)):
        assert changed.chronology is None
