import { expect, it } from "vitest";
import { stanCsv } from "../../../shared/run/stored/stan-csv.js";
import { DEFAULT_SETTINGS } from "../../../shared/sampler/settings.js";

function rows(names: string[], draw = names.map((_, position) => position), changes = {}) {
  const manifest = {
    id: "",
    model: { name: "a\nb.ts", sourceHash: "" },
    dataHash: "",
    settings: DEFAULT_SETTINGS,
    ...changes,
  };
  const lines = stanCsv(manifest, names, [Float64Array.from(draw)], 4)
    .whole.trimEnd()
    .split("\n");
  return lines.filter((line) => !line.startsWith("#")).map((line) => line.split(",").slice(2).join(" "));
}

it("counts indices from 1, for either language", () => {
  expect(rows(["mu", "x[0]", "x[1]"])).toEqual(["mu x.1 x.2", "0 1 2"]);
  expect(rows(["mu", "x[1]", "x[2]"])).toEqual(["mu x.1 x.2", "0 1 2"]);
});

it("numbers a single monitored entry by its model's language", () => {
  const settings = { ...DEFAULT_SETTINGS, monitor: ["x[2]"] };
  expect(rows(["x[2]"], [0], { settings })[0]).toBe("x.3");
  expect(rows(["x[2]"], [0], { settings, model: { name: "m.stan" } })[0]).toBe("x.2");
});

it("lets a matrix's first index change fastest, as Stan does", () => {
  expect(rows(["m[0][0]", "m[0][1]", "m[1][0]", "m[1][1]"])).toEqual(["m.1.1 m.2.1 m.1.2 m.2.2", "0 2 1 3"]);
  expect(rows(["m[1,1]", "m[1,2]", "m[2,1]", "m[2,2]"])).toEqual(["m.1.1 m.2.1 m.1.2 m.2.2", "0 2 1 3"]);
});

it("turns any name into a column of its own that no reader takes for a formula, an index or a diagnostic", () => {
  const [header] = rows(["=cmd()", "a,b", "a.b", "a\nb", "lp__", "__proto__", "", "σ"]);
  expect(header).toBe("q_cmd_ a_b a_b_2 a_b_3 lp_ q__proto_ q σ");
});

it("keeps every digit, and spells what is not finite as Stan does", () => {
  expect(rows(["a", "b", "c", "d"], [0.1 + 0.2, Number.NaN, 1 / 0, -1 / 0])[1]).toBe(
    "0.30000000000000004 nan inf -inf",
  );
});
