// The menu's tools, and the options of a search.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { folder, read, run } from "./fixtures.js";
import {
  assertExact,
  boxOf,
  choose,
  drag,
  drawn,
  inTab,
  isAtPage,
  PHONE,
  pageOf,
  scrollTop,
  server,
  view,
} from "./harness.js";
import { assertNativePdf } from "./pdf.js";
import { becomes } from "./waiting.js";

async function saved(tab: Page, tool: string): Promise<{ name: string; path: string }> {
  const [download] = await Promise.all([tab.waitForEvent("download"), choose(tab, tool)]);
  return { name: download.suggestedFilename(), path: await download.path() };
}

inTab("Save as PDF loads the converter only then, and gives what the native program does", async (tab) => {
  const loaded: string[] = [];
  tab.context().on("request", (request) => loaded.push(request.url()));
  for (const name of ["sample", "indirect/index"]) {
    await view(tab, `${name}.djvu`);
    if (name === "sample")
      assert(!loaded.some((url) => url.includes("pdf")) && loaded.some((url) => url.endsWith(".wasm")));
    const file = await saved(tab, "Save as PDF");
    assert.equal(file.name, `${name.split("/").at(-1)}.pdf`);
    assertNativePdf(readFileSync(file.path), `${name}.djvu`);
  }
});

inTab("a conversion shows its progress, can be cancelled at either stage, and says why it fails", async (tab) => {
  await view(tab, "long.djvu");
  tab.on("download", () => assert.fail("nothing should be saved"));
  server.fault = () => ({ status: 403 });
  await choose(tab, "Save as PDF");
  await tab.getByText("The PDF cannot be made. The server answered 403").waitFor();
  server.reset();

  server.hold(1_000_000);
  for (const stage of ["Reading the document…", /Converting page \d+ of 200…/]) {
    await choose(tab, "Save as PDF");
    await tab.getByText(stage).waitFor();
    await tab.locator("#cancel-task").click();
    await tab.locator("#task").waitFor({ state: "hidden" });
    server.release();
  }
  await becomes(() => tab.workers().length, 1);
  await tab.keyboard.press("End");
  await drawn(tab, 200);
});

inTab("Print hands the PDF to the browser's print dialog", async (tab) => {
  await view(tab, "book.djvu");
  // Headless Chromium has no such dialog, and crashes when any PDF is printed.
  const printed = await tab.evaluateHandle(() => {
    const sources: string[] = [];
    const get = function (this: HTMLIFrameElement): object {
      return { print: () => sources.push(this.src) };
    };
    Object.defineProperty(HTMLIFrameElement.prototype, "contentWindow", { get });
    return sources;
  });
  await tab.keyboard.press("Control+p");
  await becomes(() => printed.evaluate((sources) => sources.length), 1);
  assert.equal(
    await tab.getByRole("link", { name: "open the PDF" }).getAttribute("href"),
    await printed.evaluate(([source]) => source),
  );

  await tab.evaluate(() => Object.defineProperty(navigator, "pdfViewerEnabled", { value: false }));
  assertNativePdf(readFileSync((await saved(tab, "Print")).path), "book.djvu");
});

inTab("Download gives the file itself, or an archive of an indirect document's files", async (tab) => {
  await view(tab, "sample.djvu");
  const file = await saved(tab, "Download");
  assert.equal(file.name, "sample.djvu");
  assert(readFileSync(file.path).equals(read("sample.djvu")));

  await view(tab, "names/index.djvu");
  const archive = await saved(tab, "Download");
  assert.equal(archive.name, "index.zip");
  run("python3", ["-m", "zipfile", "--extract", archive.path, "unzipped"]);
  const names = readdirSync(join(folder, "names"));
  assert.deepEqual(readdirSync(join(folder, "unzipped")), names);
  for (const name of names) assert(read(`unzipped/${name}`).equals(read(`names/${name}`)), name);
});

inTab("the hand tool drags the pages and selects nothing", async (tab) => {
  await view(tab, "sample.djvu", 3);
  await choose(tab, "Hand tool");
  const before = await scrollTop(tab);
  await drag(tab, [700, 600], [700, 300]);
  assert.equal(await scrollTop(tab), before + 300);
  assert.equal(await tab.locator(".selected rect").count(), 0);
  await tab.keyboard.press("h");
  await drag(tab, [700, 600], [700, 300]);
  await tab.locator(".selected rect").first().waitFor();
});

inTab("spreads set two pages side by side, and turn by two", async (tab) => {
  await view(tab, "sample.djvu", 3);
  for (const [tool, left] of [
    ["Two pages", 3],
    ["Two pages, cover alone", 4],
  ] as const) {
    await choose(tab, tool);
    await tab.keyboard.press("Home");
    for (let turn = 2; turn < left; turn++) await tab.keyboard.press("j");
    await isAtPage(tab, left);
    const [one, other] = [await boxOf(pageOf(tab, left)), await boxOf(pageOf(tab, left + 1))];
    assert.equal(one.y, other.y);
    assert(one.x > 272 && one.x + one.width < other.x && other.x + other.width < 1280);
    await assertExact(tab, "sample.djvu", left + 1);
  }
});

inTab("black and white draws the mask alone", async (tab) => {
  await view(tab, "sample.djvu", 3);
  await choose(tab, "Black and white");
  await assertExact(tab, "sample.djvu", 3, "--layer", "black");
  await tab.keyboard.press("b");
  await assertExact(tab, "sample.djvu", 3);
});

inTab("the properties tell of the file, the page and the metadata", async (tab) => {
  await view(tab, "sample.djvu", 2);
  await choose(tab, "Document properties");
  const facts = {
    File: "sample.djvu",
    Format: "DjVu, bundled",
    Pages: "6",
    "File size": `${Math.ceil(read("sample.djvu").length / 1000)} kB`,
    "Page ii": "148 × 210 mm\n1748 × 2480 pixels at 300 dpi",
    Title: "The Layered Page",
  };
  for (const [name, value] of Object.entries(facts)) {
    assert.equal(await tab.locator(`#facts dt:text-is("${name}") + dd`).innerText(), value);
  }
});

inTab("a search can match case, whole words and accents", async (tab) => {
  await view(tab, "sample.djvu");
  for (const [option, loose, exact] of [
    ["Match case", "LANTERN", "lantern"],
    ["Whole words", "anter", "lantern"],
    ["Match accents", "cafe", "café"],
  ] as const) {
    const count = (): Promise<string> => tab.locator("#hit-count").innerText();
    await tab.locator("#query").fill(loose);
    await becomes(count, "1 of 1");
    await tab.getByRole("button", { name: option }).click();
    await becomes(count, "No hits");
    await tab.locator("#query").fill(exact);
    await becomes(count, "1 of 1");
    await tab.getByRole("button", { name: option }).click();
  }
});

inTab(
  "at 320 pixels no control is cut",
  async (tab) => {
    await view(tab, "long.djvu", 188);
    await tab.locator("#start-search").tap();
    for (const control of await tab
      .locator(":is(#toolbar, #overlays) :is(button, input, select, span):visible")
      .all()) {
      const { x, width } = await boxOf(control);
      assert(x >= 0 && x + width <= 320, `${await control.getAttribute("id")}`);
      assert(await control.evaluate((it) => it.scrollWidth <= it.clientWidth), `${await control.getAttribute("id")}`);
    }
    const labelWidth = await tab.locator("#zoom").evaluate((menu) => {
      const ruler = Object.assign(document.createElement("canvas").getContext("2d") ?? {}, {
        font: getComputedStyle(menu).font,
      });
      return (ruler as CanvasRenderingContext2D).measureText("Automatic").width;
    });
    assert((await boxOf(tab.locator("#zoom"))).width >= labelWidth);
  },
  { ...PHONE, viewport: { width: 320, height: 568 } },
);
