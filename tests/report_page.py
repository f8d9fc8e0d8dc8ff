"""Reading and driving a run's report, as its tests do."""

from pathlib import Path

from playwright.sync_api import Locator, Page, expect

MARKUP = "</script><b id=x>&amp;"


def column(page: Page, name: str) -> list[str]:
    names = page.locator("#designs thead button").all_text_contents()
    return page.locator(f"#designs tbody td:nth-child({names.index(name) + 1})").all_text_contents()


def ids(page: Page) -> list[int]:
    return [int(it) for it in column(page, "id")]


def sort_by(page: Page, name: str) -> None:
    page.locator("#designs").get_by_role("button", name=name, exact=True).click()


def listed(page: Page, holder: str) -> dict[str, str]:
    tags = ("dt", "dd:not(.margin)")
    terms, values = (page.locator(f"{holder} {tag}").all_text_contents() for tag in tags)
    return dict(zip(terms, values, strict=True))


def line(page: Page, table: str, name: str) -> Locator:
    """The line of a table whose header is `name`."""
    header = page.get_by_role("rowheader", name=name, exact=True)
    return page.locator(f"#{table} tbody tr").filter(has=header)


def on_screen(page: Page, row: str) -> tuple[float, float]:
    """Where the scatter plot has the row that the script `row` gives."""
    page.locator("#plot").scroll_into_view_if_needed()
    x, y = page.evaluate(f"place({row})")
    box = page.locator("#plot").bounding_box()
    return box["x"] + x, box["y"] + y


def row_named(page: Page, text: str) -> int:
    """The row in the file, from 0, of the design that a text such as "Design 281" names."""
    find = "(name) => rows.find((row) => nameOf(row) === name).number - 1"
    return page.evaluate(find, text.partition("esign ")[2])


def hover(page: Page, row: int) -> int:
    """Points at a design, and gives the one that the tooltip names. Both count from 0."""
    page.mouse.move(*on_screen(page, f"rows[{row}]"))
    expect(page.locator("#tooltip")).to_be_visible()
    return row_named(page, page.locator("#tooltip strong").inner_text())


def drag(page: Page, start: tuple[float, float], end: tuple[float, float]) -> None:
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=2)
    page.mouse.up()


def suggested(page: Page) -> int:
    """The suggested row, from 0."""
    return row_named(page, page.locator("#suggestion").inner_text())


def chosen(page: Page) -> int:
    """The chosen row, from 0."""
    return row_named(page, page.locator("#chosen-title").inner_text())


def view_of(page: Page) -> dict[str, object]:
    """What the controls say, and what the page shows because of them."""
    texts = ["#count", "#suggestion", "#command", "#chosen", "#pinned", "#designs tbody"]
    boxes = "(all) => all.map((it) => (it.type === 'checkbox' ? it.checked : it.value))"
    controls = [
        "#filters input",
        "#designs thead input",
        "#weights input",
        ".controls input",
        "select",
    ]
    return {
        **{it: page.locator(it).inner_text() for it in texts},
        **{it: page.locator(it).evaluate_all(boxes) for it in controls},
        "plot": page.evaluate("scatter.scales.map(({ low, high, isLog }) => [low, high, isLog])"),
    }


def saved(page: Page, button: str) -> Path:
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return Path(download.value.path())
