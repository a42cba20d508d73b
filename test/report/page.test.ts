import { cpSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { describe, expect, it } from "vitest";
import { reportPage } from "../../report/page.js";
import { openFolder } from "../../runner/folder/open-folder.js";
import { withEstimates } from "../../shared/analysis/opened-run.js";
import { openRun } from "../../shared/run/stored/open.js";
import { execute, requestFor } from "../shared/run/machine.js";
import { folderWith, ROOT } from "../support/command.js";
import { MemoryStore } from "../support/memory-store.js";

/** Modes at ±(2, 2), with weights 0.8 and 0.2, each a thousandth of their distance wide. */
const NEEDLES = `const { defineModel, normal } = require("nrst");
  exports.default = defineModel({
    prior: (draw) => ({ x: draw("x", normal(0, 3)), y: draw("y", normal(0, 3)) }),
    logLikelihood: ({ x, y }) =>
      normal(2, 0.004).logDensity(Math.abs(x)) + normal(2 * Math.sign(x), 0.004).logDensity(y) + Math.log(x > 0 ? 4 : 1),
    quantities: ({ x }) => ({ '"><i>': Array.from({ length: 6 }, (_, i) => i + Math.abs(x)) }),
  });`;

function read(page: string) {
  const { document } = parseHTML(page);
  const all = (selector: string) => [...document.querySelectorAll(selector)];
  return { all, texts: (selector: string) => all(selector).map((node) => node.textContent) };
}

describe("the page", () => {
  it("leads with two narrow modes, gives each a shape, and leaves out the figures of a single level", async () => {
    const store = new MemoryStore();
    await execute(store, requestFor({ precision: 0.15, draws: 2000 }, NEEDLES));
    const run = withEstimates(await openRun(store), "run");
    const page = reportPage(run, ["x", "y", '"><i>[0]']);
    const { all, texts } = read(page);
    expect(run.estimates?.tuning.levels).toBe(1);
    expect(
      all("section")
        .map(({ id }) => id)
        .join(" "),
    ).toMatch(/^verdict modes estimates pairs marginals arrays data running/);
    expect(texts("#modes h2")).toEqual(["2 modes found"]);
    expect(texts("#modes #search")[0]).toContain("is found 95% of the time");

    const widths = [...all("#pairs .pair")[0].querySelectorAll(".contour")].map((contour) => {
      const xs = [...String(contour.getAttribute("d")).matchAll(/([\d.]+) [\d.]+/g)].map(([, x]) => Number(x));
      return Math.max(...xs) - Math.min(...xs);
    });
    expect(widths).toHaveLength(4);
    expect(Math.min(...widths)).toBeGreaterThan(25);
    expect(texts("#pairs summary")).toHaveLength(2);

    const priors = all("#marginals figure").map((figure) => figure.querySelectorAll(".prior").length);
    expect(priors).toEqual([2, 2, 0]);
    expect(texts("#arrays svg text")).toEqual(expect.arrayContaining(['"><i>[0]', '"><i>[5]']));
    expect(all("i")).toEqual([]);
    expect(page).not.toMatch(/NaN|undefined|Infinity/);
  });

  it("draws a run of release 0.1.0, which has neither modes nor a prior", async () => {
    const folder = join(folderWith({}), "run");
    cpSync(join(ROOT, "test/fixtures/runs/0.1.0/two-modes"), folder, { recursive: true });
    const { all, texts } = read(reportPage(await openFolder(folder)));
    expect(texts("#modes h2")).toEqual(["Modes: not counted"]);
    expect(texts("#marginals h3")).toEqual(["x", "z", "flag"]);
    expect([all(".pair").length, all(".prior").length]).toEqual([1, 0]);
  });
});
