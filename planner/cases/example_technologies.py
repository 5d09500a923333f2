"""The technologies that `export` offers to start from. The figures are round numbers, not quotations."""

from typing import Any

from networks.investment_schema import EXAMPLE_MARK

_MARK = f"{EXAMPLE_MARK}: put in your own, and delete this note."
_OFF = f"{_MARK} Raise max_units to allow this technology."

EXAMPLE_TECHNOLOGIES: list[dict[str, Any]] = [
    {
        "technology": "Solar",
        "kind": "solar",
        "capital_per_kw": 1200,
        "upkeep_per_kw": 20,
        "lifetime_years": 25,
        "max_units": 1,
        "max_size_kw": 2000,
        "note": _MARK,
    },
    {
        "technology": "Battery",
        "kind": "storage",
        "capital_per_kw": 300,
        "capital_per_kwh": 250,
        "upkeep_per_kw": 10,
        "lifetime_years": 15,
        "max_units": 1,
        "max_size_kw": 1000,
        "storage_hours": 4,
        "round_trip_efficiency": 0.88,
        "note": _MARK,
    },
    {
        "technology": "Wind",
        "kind": "wind",
        "capital_per_kw": 1800,
        "upkeep_per_kw": 45,
        "lifetime_years": 25,
        "max_units": 0,
        "max_size_kw": 3000,
        "step_kw": 1000,
        "note": _OFF,
    },
    {
        "technology": "Gas engine",
        "kind": "firm",
        "capital_per_kw": 900,
        "capital_per_site": 50_000,
        "upkeep_per_kw": 25,
        "fuel_per_kwh": 0.13,
        "lifetime_years": 20,
        "max_units": 0,
        "min_size_kw": 200,
        "max_size_kw": 2000,
        "min_power_factor": 0.85,
        "note": _OFF,
    },
    {
        "technology": "Capacitor",
        "kind": "capacitor",
        "capital_per_kvar": 15,
        "capital_per_site": 3000,
        "lifetime_years": 20,
        "max_units": 0,
        "max_size_kw": 1800,
        "step_kw": 150,
        "note": _OFF,
    },
]
