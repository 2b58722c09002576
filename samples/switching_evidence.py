"""Made-up switches and classes for the Rider MV sample, with seven planted errors."""

from samples.texts import csv_of

SWITCH_COLUMNS = (
    "account", "switched_on", "from_supply", "to_supply", "unscheduled", "notice_on",
    "second_read_on", "interval_meter", "demand_kw", "prequalified",
)  # fmt: skip
DROPPED: dict[str, object] = {"unscheduled": "yes", "second_read_on": "2008-04-08"}
SWITCHES: tuple[tuple[int, str, str, str, dict[str, object]], ...] = (
    (101, "2007-01-02", "assigned", "BGS", {}),
    (101, "2007-04-10", "BGS", "RES", {}),
    (102, "2007-03-12", "RES", "BGS", {}),
    (102, "2008-03-12", "BGS", "RES", {}),
    (103, "2007-05-14", "RES", "BGS", {}),
    (103, "2008-02-13", "BGS", "RES", {}),
    (104, "2008-02-20", "RES", "BGS", {**DROPPED, "demand_kw": 85}),
    (104, "2008-04-08", "BGS", "RTP", {"interval_meter": "yes"}),
    (105, "2008-02-20", "RES", "BGS", {**DROPPED, "demand_kw": 310}),
    (105, "2008-05-07", "BGS", "RES", {}),
    (106, "2008-07-15", "RES", "RTP", {"interval_meter": "no"}),
    (201, "2008-06-01", "RES", "BGS-L", {"notice_on": "2008-03-19", "demand_kw": 2400}),
    (202, "2008-06-01", "RTP-L", "BGS-L",
     {"notice_on": "2008-03-19", "demand_kw": 5200, "prequalified": "yes"}),
    (203, "2008-06-01", "BGS-L", "RTP-L", {"notice_on": "2008-02-25", "demand_kw": 1800}),
    (204, "2008-03-11", "BGS-L", "RES", {}),
    (205, "2008-06-10", "BGS-L", "RES", {}),
    (206, "2008-09-17", "new", "BGS-L", {}),
    (207, "2008-10-03", "RES", "RTP-L", {"unscheduled": "yes", "demand_kw": 1600}),
)  # fmt: skip

CLASS_COLUMNS = (
    "account", "period", "service_class", "peak_kw", "measured_through", "earliest_auction_on",
    "partial_service",
)  # fmt: skip
MEASURED = ("2007-05-31", "2008-01-14")
CLASSES = (
    (301, "BGS-2", "149.9", "", "", ""),
    (302, "BGS-2", "150", "", "", ""),
    (303, "BGS-3", "999", *MEASURED, ""),
    (304, "BGS-3", "1000", *MEASURED, ""),
    (305, "BGS-4", "1000", *MEASURED, ""),
    (306, "RTP-4", "640", "", "", "yes"),
)


def files() -> dict[str, str]:
    switches = (
        (_account(number), day, old, new, *(more.get(name, "") for name in SWITCH_COLUMNS[4:]))
        for number, day, old, new, more in SWITCHES
    )
    classes = ((_account(number), "2008-06", *rest) for number, *rest in CLASSES)
    rates = ((_account(number), "2008-06", name, f"DS-{name[-1]}") for number, name, *_ in CLASSES)
    return {
        "switches.csv": csv_of(SWITCH_COLUMNS, switches),
        "enrollment_periods.csv": csv_of(
            ("contract_period", "charges_filed_on"), [("2008-06", "2008-02-01")]
        ),
        "customer_classes.csv": csv_of(CLASS_COLUMNS, classes),
        "delivery_rates.csv": csv_of((*CLASS_COLUMNS[:3], "delivery_rate"), rates),
    }


def _account(number: object) -> str:
    return f"SAMPLE-{number}"
