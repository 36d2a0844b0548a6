"""Workbooks as sheets. Each kind has its own library, which loads only when it is needed."""

from typing import Final

from rrpkit.reading._sheet import Sheet
from rrpkit.reading._source import Source

WORKBOOKS: Final = (".xlsx", ".xlsm", ".xls", ".ods")

_ODS = b"application/vnd.oasis.opendocument.spreadsheet"


def workbook_sheets(source: Source) -> list[Sheet] | None:
    """Go by the content, as programs misname their exports. Return None for text named .xls."""
    content, suffix = source.read_bytes(), source.path.suffix.lower()
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        if suffix != ".xls":
            source.refuse(
                "", "this is an old .xls file, or has a password. Save it as plain .xlsx."
            )
        from rrpkit.reading._workbooks.xls import xls_sheets

        return xls_sheets(source, content)
    if suffix == ".xls" and not content.startswith(b"PK"):
        if content.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<"):
            source.refuse("", "this is a web page or XML, not a workbook. Save it as .xlsx.")
        return None
    if suffix == ".ods" or _ODS in content[:200]:
        from rrpkit.reading._workbooks.ods import ods_sheets

        return ods_sheets(source, content)
    from rrpkit.reading._workbooks.xlsx import xlsx_sheets

    return xlsx_sheets(source, content)
