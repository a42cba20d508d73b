import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { ROOT } from "./support/command.js";

const read = (path) => readFileSync(ROOT + path, "utf8");

it("gives a user fewer than 140 packages", () => {
  // Of the packages that are made for one platform, this counts those of one.
  const installed = Object.values(JSON.parse(read("package-lock.json")).packages).filter(
    ({ dev, devOptional, os = ["linux"], cpu = ["x64"] }) =>
      !dev && !devOptional && os.includes("linux") && cpu.includes("x64"),
  );
  expect(installed.length).toBeGreaterThan(Object.keys(JSON.parse(read("package.json")).dependencies).length);
  expect(installed.length).toBeLessThan(140);
});

it.each(["erf", "erfc", "digamma", "trigamma"])("ships the licence and notice of the inlined %s", (name) => {
  const notices = read("dist/THIRD-PARTY-NOTICES.txt");
  const inlined = `@stdlib/math-base-special-${name}`;
  expect(notices.split("\n")).toContain(inlined);
  for (const file of ["LICENSE", "NOTICE"]) expect(notices).toContain(read(`node_modules/${inlined}/${file}`).trim());
});
