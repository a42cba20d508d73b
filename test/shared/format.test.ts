import { expect, it } from "vitest";
import { formatEstimate, formatQuantiles } from "../../shared/format.js";

it.each([
  [4.41234, 0.052, "4.412"],
  [1_000_000_000.5123, 0.012, "1000000000.512"],
  [7.0712e-10, 1.3e-12, "7.071e-10"],
  [1664.4, 150, "1664"],
  [3.2e40, 1e38, "3.200e+40"],
  [-0.0004, 0.33, "0.00"],
  [-0.04, 0.33, "-0.04"],
  [0, 1e-12, "0"],
  [2, 0, "2.000"],
  [null, null, "–"],
])("shows %d ± %d as %s", (value, error, text) => expect(formatEstimate(value, error)).toBe(text));

it("keeps the digits of quantiles where a heavy tail swells the sd", () => {
  const quantiles = { "0.05": -6.314, "0.25": -1, "0.5": 0.021, "0.75": 1, "0.95": 6.314 };
  expect(formatQuantiles({ quantiles, sd: 4e5 })).toEqual(["-6.31", "0.02", "6.31"]);
});
