import io
import zipfile

import openpyxl
import pytest

import rrpkit


@pytest.fixture(scope="session")
def registry():
    return rrpkit.Registry()


@pytest.fixture(scope="session")
def examples(root):
    return root / "examples"


@pytest.fixture(scope="session")
def example(examples):
    return rrpkit.read(examples / "pumping-station.json")


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file of this name, and return its path."""

    def save(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def read(save, registry):
    """Read this content as a file of this name."""
    return lambda name, content, **options: rrpkit.read(
        save(name, content), registry=registry, **options
    )


@pytest.fixture
def table(read):
    """Read a CSV table, with prices from the options."""
    return lambda content, **options: read("plan.csv", content, procurement_cost=9, cq=1, **options)


@pytest.fixture
def faults(tmp_path):
    """Call a reader that must fail, and return the lines of its error."""

    def faults(reader, *arguments, **options):
        with pytest.raises(rrpkit.InputError) as caught:
            reader(*arguments, **options)
        folder = str(tmp_path / "x")[:-1]
        return str(caught.value).replace(folder, "").split("\n")

    return faults


@pytest.fixture(scope="session")
def workbook():
    """Return the bytes of a workbook with these sheets. `edit` may change the XML of each part."""

    def workbook(edit=lambda xml: xml, prepare=lambda book: None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        prepare(book)
        saved, edited = io.BytesIO(), io.BytesIO()
        book.save(saved)
        with (
            zipfile.ZipFile(saved) as old,
            zipfile.ZipFile(edited, "w", zipfile.ZIP_DEFLATED) as new,
        ):
            for name in old.namelist():
                new.writestr(name, edit(old.read(name).decode()))
        return edited.getvalue()

    return workbook


@pytest.fixture(scope="session")
def benchmarks():
    """One small project of our own in each benchmark format."""
    sch = """3 2 0 0
0 1 2 1 2 [0] [1]
1 1 1 3 [4]
2 1 2 3 0 [2] [-6]
3 1 2 4 1 [5] [-7]
4 1 0
0 1 0 0 0
1 1 4 2 0
2 1 2 1 3
3 1 3 0 1
4 1 0 0 0
5 6
"""
    rcp = "5 2\n\n5 6\n\n0 0 0 2 2 3\n4 2 0 1 4\n2 1 3 1 4\n3 0 1 1 5\n0 0 0 0\n"
    sm = """********
projects : 1
jobs (incl. supersource/sink ): 5
RESOURCES
  - renewable : 2 R
  - nonrenewable : 0 N
********
PROJECT INFORMATION:
pronr. #jobs rel.date duedate tardcost MPM-Time
  1 3 0 9 4 7
********
PRECEDENCE RELATIONS:
jobnr. #modes #successors successors
  1 1 2 2 3
  2 1 1 4
  3 1 1 4
  4 1 1 5
  5 1 0
********
REQUESTS/DURATIONS:
jobnr. mode duration R 1 R 2
--------
  1 1 0 0 0
  2 1 4 2 0
  3 1 2 1 3
  4 1 3 0 1
  5 1 0 0 0
********
RESOURCEAVAILABILITIES:
  R 1 R 2
  5 6
"""
    return {"sch": sch, "rcp": rcp, "sm": sm}
