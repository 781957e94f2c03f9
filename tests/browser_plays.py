"""Works the replay of a report in Chromium, and prints as JSON what it then showed."""

import json
import shutil
import sys
from pathlib import Path
from typing import Any

from playwright.sync_api import Page, sync_playwright

# The middle of all that is neither grey nor an exit's green, and how many pixels that is.
FIND_PEOPLE = """canvas => {
    const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
    let [count, sum, red] = [0, 0, 0];
    for (let at = 0; at < pixels.length; at += 4) {
        const [r, g, b, a] = pixels.subarray(at, at + 4);
        if (a < 255 || Math.max(r, g, b) - Math.min(r, g, b) < 78) continue;
        [count, sum, red] = [count + 1, sum + ((at / 4) % canvas.width) / canvas.width, red + r];
    }
    return { pixels: count, middle: sum / (count || 1), red: red / (count || 1) };
}"""


def shown(page: Page) -> dict[str, Any]:
    plan = page.locator("#replay-plan")
    return {
        "people": int((plan.get_attribute("aria-label") or "").split()[0]),
        "time": float(page.input_value("#replay-time")),
        "clock": page.text_content("#replay-clock"),
        **plan.evaluate(FIND_PEOPLE),
    }


def work(page: Page) -> dict[str, Any]:
    page.wait_for_selector("#replay-plan[aria-label$='people on the plan']:not([aria-label^='People'])")
    seen = {"start": shown(page)}
    page.get_by_label("Zoom in").click()
    seen["zoomed"] = shown(page)
    page.get_by_text("Whole plan").click()
    page.get_by_label("Floor", exact=True).select_option(index=0)
    seen["upstairs"] = shown(page)
    page.get_by_label("Floor", exact=True).select_option(index=1)
    page.get_by_label("Time", exact=True).fill("6")
    seen["later"] = shown(page)
    page.get_by_label("Colour by").select_option("density")
    seen["by_density"] = shown(page)
    page.get_by_label("Speed", exact=True).select_option("20")
    page.get_by_role("button", name="Play").click()
    # Not the text " 0 inside": its space is trimmed, and it then matches "40 inside".
    page.get_by_role("button", name="Play").wait_for()
    seen["end"] = shown(page)
    return seen


def main() -> None:
    faults: list[str] = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_context(offline=True).new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda said: faults.append(said.text) if said.type == "error" else None)
        page.on("request", lambda sent: None if sent.url.startswith(("file:", "data:")) else faults.append(sent.url))
        page.goto(Path(sys.argv[1]).resolve().as_uri())
        print(json.dumps({**work(page), "faults": faults}))


if __name__ == "__main__":
    main()
