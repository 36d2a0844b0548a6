"""The version of the JSON files and workbooks that rrpkit writes."""

from rrpkit.reading import Source

FORMAT = 1


def check_format(source: Source, version: object, place: object) -> None:
    if version not in (FORMAT, str(FORMAT)):
        source.refuse(str(place), f"this rrpkit reads format {FORMAT}, not {version}. Upgrade it.")
