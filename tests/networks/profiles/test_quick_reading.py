"""Files that a program wrote are read by quicker steps, which must give what the usual steps give."""

import pytest

from networks.errors import InputError
from networks.profiles.reading import load_profile


def read(tmp_path, rows, delimiter=","):
    path = tmp_path / "profile.csv"
    path.write_text("\n".join(delimiter.join(row) for row in [("timestamp", "load"), *rows]))
    return load_profile(path, None)


@pytest.mark.parametrize("form", ["2024-02-29 {}", "2024-02-29T{}", "2024-02-29 {}:00", "2024-02-29T{}:00"])
@pytest.mark.parametrize("delimiter", [",", ", ", ";", "\t"])
def test_iso_times_give_their_labels_and_their_step(tmp_path, form, delimiter):
    rows = [(form.format(clock), load) for clock, load in (("23:15", "0.5"), ("23:30", "1.125"), ("23:45", "1e-1"))]
    profile = read(tmp_path, rows, delimiter)
    assert profile.labels == ["2024-02-29 23:15", "2024-02-29 23:30", "2024-02-29 23:45"]
    assert profile.hours.tolist() == [0.25] * 3
    assert profile.factors["load"].tolist() == [0.5, 1.125, 0.1]


def test_an_offset_in_place_of_the_seconds_is_heeded(tmp_path):
    rows = [("2024-03-31 00:00+01", "0.5"), ("2024-03-31 01:00+01", "0.6"), ("2024-03-31 03:00+02", "0.7")]
    profile = read(tmp_path, rows)
    assert profile.hours.tolist() == [1, 1, 1]
    assert not profile.warnings


def test_an_impossible_date_names_its_row(tmp_path):
    with pytest.raises(InputError, match=r"3.*2025-02-29"):
        read(tmp_path, [("2025-02-28 23:00", "0.5"), ("2025-02-29 00:00", "0.6")])


def test_one_decimal_point_does_not_speak_for_a_column_with_commas(tmp_path):
    rows = [("2025-01-01 00:00", "0.5"), ("2025-01-01 01:00", "0,6"), ("2025-01-01 02:00", "1.250")]
    with pytest.raises(InputError, match="could be 1250 or a decimal"):
        read(tmp_path, rows, ";")
