"""One HTML page that needs no other file, no network and no script."""

from importlib import metadata

from rrpkit._basics.text import printable
from rrpkit.report._document import Document


def as_html(document: Document, svg: bytes) -> bytes:
    """Return the page, with the chart inside it."""
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("rrpkit.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["printable"] = printable
    chart = svg.decode()
    page = environment.get_template("page.html").render(
        document=document,
        chart=chart[chart.index("<svg") :],
        version=metadata.version("rrpkit"),
    )
    return page.encode()
