import re
import shutil


def test_the_commands_and_the_code_run_and_print_what_the_page_shows(run, desk, root):
    shutil.copytree(root / "examples", desk / "examples")
    page = (root / "docs" / "planning.md").read_text(encoding="utf-8")
    blocks = {"sh": [], "text": [], "python": []}
    for language, text in re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL):
        blocks[language].append(text)
    runs = [run(line.replace("\\\n", "").removeprefix("rrpkit")) for line in blocks["sh"]]
    assert [done.exit_code for done in runs] == [0, 0, 0, 0]
    assert blocks["text"][0] in runs[0].stdout
    # The other lines may differ between two schedules of the same cost.
    for line in blocks["text"][1].splitlines():
        assert line in runs[1].stdout or not line.startswith(("Optimal", "Cost", "Saving"))
    exec(blocks["python"][0], {})
