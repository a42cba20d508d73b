import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { expect } from "vitest";
import { nrst } from "../../support/command.js";

export const NAME = "<i>&amp;</i>";
export const MODEL = `
import { defineModel, normal } from "nrst";
export default defineModel({
  prior: (draw) => ({ plain: draw("plain", normal(0, 1), 14), x: draw("x", normal(0, 3)) }),
  logLikelihood: ({ x }) => normal(2, 0.3).logDensity(Math.abs(x)),
  quantities: ({ x }) => ({ "${NAME}": x > 0 }),
});`;

export async function reportOf(folder: string, ...flags: string[]) {
  expect(await nrst(folder, "report", "run", ...flags)).toMatchObject({
    code: 0,
    stdout: "run/report.html\n",
    stderr: "",
  });
  const page = readFileSync(join(folder, "run/report.html"), "utf8");
  const { document } = parseHTML(page);
  const texts = (selector: string) => [...document.querySelectorAll(selector)].map((node) => node.textContent);
  return { page, document, texts };
}

export const run = (folder: string, ...flags: string[]) =>
  nrst(folder, "run", "model.mjs", "--out", "run", "--precision", "0.5", "--workers", "1", "--json", ...flags);
