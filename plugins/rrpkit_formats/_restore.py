"""Notes on what a format cannot hold, with the options that give it back."""

from rrpkit import Instance


def options_note(extension: str, instance: Instance, *, holds_prices: bool = False) -> list[str]:
    """A format that holds the prices holds the deadline too."""
    lost: dict[str, str] = {}
    fees = [resource.procurement_cost for resource in instance.resources]
    rents = [resource.renting_cost for resource in instance.resources]
    if not holds_prices and instance.deadline is not None:
        lost["the deadline"] = f"--deadline {instance.deadline}"
    if not holds_prices and fees and None not in fees + rents:
        lost["the prices"] = (
            f"--procurement-cost {','.join(f'{fee:f}' for fee in fees)} "
            f"--renting-cost {','.join(f'{rent:f}' for rent in rents)}"
        )
    if calendar := instance.calendar:
        days = ",".join(calendar.workday_names)
        lost["the calendar"] = f"--start-date {calendar.start_date} --workdays {days}"
    if not lost:
        return []
    return [
        f"A {extension} file cannot hold {' or '.join(lost)}. "
        f"To restore that, read it with {' '.join(lost.values())}"
    ]
