import { existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { AWKWARD_MODEL, HTML_NAME } from "../support/awkward-model.js";
import { nrst, writeFiles } from "../support/command.js";

/** They keep Chromium from calling home. */
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

function findChromium(): string {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));
  const found = process.env.CHROMIUM || onPath.find((path) => existsSync(path));
  if (!found) throw new Error("These tests need Chromium: install it, or set CHROMIUM to its path.");
  return found;
}

let browser: Browser;
let folder: string;

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS });
  folder = mkdtempSync(join(tmpdir(), "nrst-test-"));
  writeFiles(folder, { "awkward.mjs": AWKWARD_MODEL });
  const run = (out: string, ...flags: string[]) =>
    nrst(folder, "run", "awkward.mjs", "--out", out, "--precision", "0.2", "--json", ...flags);
  const { evaluations } = JSON.parse((await run("whole", "--evidence-path")).stdout);
  const budget = Math.round(evaluations.tuning + evaluations.tours / 3);
  expect((await run("part", "--evidence-path", "--max-evaluations", String(budget))).code).toBe(3);
  for (const name of ["whole", "part"]) expect((await nrst(folder, "report", name)).code).toBe(0);
});

afterAll(async () => {
  await browser?.close();
  if (folder) rmSync(folder, { recursive: true, force: true });
});

/** Opens a report, and fails the test on any request, error or dialog. NRST_SCREENSHOTS names a folder for pictures. */
async function open(run: string, width: number): Promise<Page> {
  const page = await browser.newPage({ viewport: { width, height: 800 } });
  const address = pathToFileURL(join(folder, run, "report.html")).href;
  const faults: string[] = [];
  page.on("request", (request) => request.url() !== address && faults.push(request.url()));
  page.on("console", (message) => faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  await page.goto(address);
  const pictures = process.env.NRST_SCREENSHOTS;
  if (pictures) {
    mkdirSync(pictures, { recursive: true });
    await page.screenshot({ path: join(pictures, `${run}-${width}.png`), fullPage: true });
  }
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  return page;
}

describe("the report in Chromium", () => {
  it("shows a name that is HTML as text, in the table, in headings and on axes", async () => {
    const page = await open("whole", 1200);
    expect(await page.title()).toBe("awkward.mjs: nrst report");
    expect(await page.locator("img").count()).toBe(0);
    for (const place of ["tbody th", "#marginals h3"])
      expect(await page.locator(place).allTextContents()).toContain(HTML_NAME);
    expect((await page.locator("#pairs svg text").allTextContents()).join()).toContain("</script><img src=x");
  });

  it("keeps 1,000 quantities in a table that scrolls and can be filtered", async () => {
    const page = await open("whole", 1200);
    const shown = page.locator("#estimates tbody tr:not([hidden])");
    expect(await shown.count()).toBe(1000);
    expect((await page.locator("#estimates .scroll").boundingBox())?.height).toBeLessThan(800);
    await page.fill("#filter", "CURVE[98");
    expect(await shown.count()).toBe(7);
    expect(await shown.first().isVisible()).toBe(true);
    expect(await page.locator("#estimates tbody tr").first().isVisible()).toBe(false);
  });

  it.each([320, 768, 1200])("fits a screen %i pixels wide, with every label inside its figure", async (width) => {
    const page = await open("whole", width);
    await page.locator("#pairs summary").first().click();
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(width);
    const figures = await page.locator("svg.plot:visible").evaluateAll((plots) =>
      plots.map((plot) => {
        const frame = plot.getBoundingClientRect();
        const cut = [...plot.querySelectorAll("text")].filter((text) => {
          const { left, right, top, bottom } = text.getBoundingClientRect();
          return Math.max(frame.left - left, right - frame.right, frame.top - top, bottom - frame.bottom) > 2;
        });
        return { width: frame.width, cut: cut.map((text) => text.textContent) };
      }),
    );
    expect(figures.length).toBeGreaterThan(20);
    expect(Math.min(...figures.map((figure) => figure.width))).toBeGreaterThan(280);
    expect(figures.flatMap(({ cut }) => cut)).toEqual([]);
  });

  it("saves each kind of figure as a file that opens alone and looks the same", async () => {
    const page = await open("whole", 1200);
    const alone = await browser.newPage();
    onTestFinished(() => alone.close());
    const looks = (svg) =>
      [...svg.querySelectorAll("path, line, circle, text")].map((node) => {
        const { fill, stroke, textAnchor, fontSize } = node.ownerDocument.defaultView.getComputedStyle(node);
        return [node.textContent, fill, stroke, textAnchor, fontSize].join();
      });
    const figures = [
      page.locator("#pairs figure").first(),
      page.locator("#marginals figure").first(),
      page.locator("#marginals figure").filter({ hasText: HTML_NAME }),
      page.locator("#arrays figure").first(),
      page.locator("#plan figure").last(),
    ];
    for (const figure of figures) {
      const [download] = await Promise.all([page.waitForEvent("download"), figure.locator("button").click()]);
      expect(download.suggestedFilename()).toMatch(/^[\w-]+\.svg$/);
      const path = join(folder, download.suggestedFilename());
      await download.saveAs(path);
      await alone.goto(pathToFileURL(path).href);
      expect(await alone.locator("parsererror, img, script").count()).toBe(0);
      expect(await alone.locator("svg > title").textContent()).toBe(await figure.locator("h3").textContent());
      expect(await alone.locator("svg > g").evaluate(looks)).toEqual(await figure.locator("svg").evaluate(looks));
    }
    expect(await alone.locator("svg > text").allTextContents()).toContain("HPC rule");
  });

  it("shows each mean's error on a phone without scrolling sideways", async () => {
    const page = await open("whole", 375);
    const error = await page.locator("#estimates tbody td.group").first().boundingBox();
    const frame = await page.locator("#estimates .scroll").boundingBox();
    expect(error && frame && error.x + error.width - (frame.x + frame.width)).toBeLessThanOrEqual(0);
  });

  it("says on the first screen that a run is incomplete, and how to go on", async () => {
    const page = await open("part", 375);
    const headline = page.locator("#verdict h2");
    expect(await headline.textContent()).toContain("Incomplete");
    expect((await headline.boundingBox())?.y).toBeLessThan(200);
    expect(await page.locator("#verdict").textContent()).toContain("--max-evaluations");
    expect(await page.locator("#plan").textContent()).toContain("Precision 0.2 needs");
  });
});
