import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { TUTORIAL, textOf } from "../scripts/manual.js";
import { ROOT } from "./support/command.js";
import { hasCode, walkThrough } from "./support/manual.js";

const PAGES = ["README.md", "CONTRIBUTING.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)].filter(
  (name) => name.endsWith(".md"),
);

describe.each(PAGES)("%s", (page) => {
  // The tutorial is run by tutorial.long.test.ts, which also checks its answers.
  if (hasCode(page) && page !== TUTORIAL) {
    test("has code that runs, in order", async () => {
      await walkThrough(page);
    });
  }

  test("names only pages, headings and scripts that exist", () => {
    const { scripts } = JSON.parse(textOf("package.json"));
    const missing = [...textOf(page).matchAll(/npm run ([\w:-]+)/g)]
      .map(([, name]) => name)
      .filter((name) => !scripts[name]);
    for (const [link, path, anchor] of textOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      const slugs = () =>
        [...textOf(target).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
          title
            .toLowerCase()
            .replace(/[^\p{L}\d -]/gu, "")
            .replaceAll(" ", "-"),
        );
      if (!existsSync(join(ROOT, target)) || (anchor && !slugs().includes(anchor))) missing.push(link);
    }
    expect(missing).toEqual([]);
  });
});
