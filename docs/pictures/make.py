"""Takes the manual's pictures: ``python -m docs.pictures.make [en] [ru] [readme]``.

It follows the first report's pages as a reader would. It needs Chromium, LibreOffice and pdftoppm.
"""

import io
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import openpyxl
from PIL import Image, ImageOps
from playwright.sync_api import Page, sync_playwright

from tests.conftest import FLAGS
from tests.manual.pages import FIRST_REPORTS, fill_in, sheets
from tests.support import railcap
from tests.web.site import serving

HERE = Path(__file__).parent
WIDTH_PX, GAP_PX = 1000, 16


def save(picture: Image.Image, name: str) -> None:
    """Few colours keep the repository small."""
    few = picture.convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
    few.save(HERE / f"{name}.png", optimize=True)


def screen(page: Page, last: str) -> Image.Image:
    """The page from its top to the end of the first element that ``last`` selects."""
    box = page.locator(last).first.evaluate("e => e.getBoundingClientRect().bottom + scrollY")
    clip = {"x": 0, "y": 0, "width": WIDTH_PX, "height": box + GAP_PX}
    return Image.open(io.BytesIO(page.screenshot(full_page=True, clip=clip)))


def printed(pdf: Path, last_page: int, dpi: int) -> list[Image.Image]:
    """The first pages, without their margins."""
    command = ["pdftoppm", "-png", "-r", str(dpi), "-l", str(last_page), pdf, pdf.with_suffix("")]
    subprocess.run(command, check=True)
    pages = (Image.open(path) for path in sorted(pdf.parent.glob(f"{pdf.stem}-*.png")))
    return [page.crop(ImageOps.invert(page).getbbox()) for page in pages]


def stacked(pictures: list[Image.Image]) -> Image.Image:
    width = max(each.width for each in pictures) + 2 * GAP_PX
    height = sum(each.height + GAP_PX for each in pictures) + GAP_PX
    whole, top = Image.new("RGB", (width, height), "white"), GAP_PX
    for each in pictures:
        whole.paste(each, (GAP_PX, top))
        top += each.height + GAP_PX
    return whole


def first_sheets(workbook: Path, names: list[str], scratch: Path) -> Image.Image:
    book = openpyxl.load_workbook(workbook)
    for sheet in book.worksheets:
        if sheet.title not in names:
            book.remove(sheet)
            continue
        sheet.print_area = f"A1:G{sheet.max_row + 1}"
        sheet.print_options.headings = sheet.print_options.gridLines = True
        sheet.page_setup.orientation = "landscape"
        sheet.oddHeader.left.text = "&A"
        sheet.page_margins.header, sheet.page_margins.top = 0.3, 0.55
    book.save(scratch / "sheets.xlsx")
    profile = f"-env:UserInstallation={(scratch / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "sheets.xlsx"]
    subprocess.run(command, cwd=scratch, check=True, capture_output=True)
    return stacked(printed(scratch / "sheets.pdf", len(names), 96))


def first_report(page: Page, language: str, scratch: Path) -> None:
    office, text = scratch / "office", FIRST_REPORTS[language]
    railcap("init", office, "--lang", language)
    with serving(office) as (address, token):
        page.goto(f"{address}/?token={token}")
        with page.expect_download() as download:
            page.locator("a[href='/workbook']").click()
        workbook = scratch / download.value.suggested_filename
        download.value.save_as(workbook)
        fill_in(workbook, text)
        save(first_sheets(workbook, list(sheets(text))[:3], scratch), f"workbook.{language}")

        page.locator("main a[href='/files']").click()
        page.locator("#files").set_input_files(workbook)
        page.locator("#waiting .chip").wait_for()
        save(screen(page, "#waiting"), f"files.{language}")
        page.locator("#waiting button.primary").click()
        page.locator(".onward a").click()
        save(screen(page, "section.card"), f"home.{language}")

        page.locator("main a[href^='/what-if']").click()
        page.locator("input[type=checkbox][name*=loop]").last.check()
        page.locator("main button.primary").first.click()
        page.locator(".compare").wait_for()
        save(screen(page, "main"), f"what-if.{language}")


def readme(page: Page, scratch: Path) -> None:
    """The example's page one, beside the network example's home page with its map."""
    railcap("demo", scratch / "demo")
    railcap("demo", scratch / "network", "--network", "--no-report")
    (report,) = printed(scratch / "demo/reports/2025-12/report.pdf", 1, 110)
    with serving(scratch / "network") as (address, token):
        page.goto(f"{address}/?token={token}")
        home = ImageOps.crop(screen(page, "section.card tr:nth-child(3)"), (0, 0, 0, GAP_PX))
    report = ImageOps.expand(ImageOps.expand(report, 2 * GAP_PX, "white"), 1, "silver")
    report = ImageOps.contain(report, (WIDTH_PX, home.height), Image.Resampling.LANCZOS)
    whole = Image.new("RGB", (report.width + GAP_PX + home.width, home.height), "white")
    whole.paste(report)
    whole.paste(home, (report.width + GAP_PX, 0))
    save(whole, "readme")


def main(names: list[str]) -> None:
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        for name in names:
            page = browser.new_page(viewport={"width": WIDTH_PX, "height": 600})
            page.set_default_timeout(120_000)
            with tempfile.TemporaryDirectory() as scratch:
                if name == "readme":
                    readme(page, Path(scratch))
                else:
                    first_report(page, name, Path(scratch))
                page.close()


if __name__ == "__main__":
    main(sys.argv[1:] or [*FIRST_REPORTS, "readme"])
