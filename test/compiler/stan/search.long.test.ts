import { expect, it } from "vitest";
import { estimateInMemory } from "../../../bench/in-memory.js";
import { bind, expectAnswer } from "./programs.js";

const box = (dimension: number, likelihood: string) =>
  `parameters { vector<lower=-10, upper=10>[${dimension}] x; }
   model { x ~ uniform(-10, 10); target += ${likelihood}; }
   generated quantities { int q = x[1] > 3; }`;

/** The kind of mode, a program, the exact mean of its `q`, and the exact log evidence. */
const CASES: [string, string, number, number][] = [
  ["a small basin", box(3, "log_mix(0.5, normal_lpdf(x | 6, 0.04), normal_lpdf(x | -2, 0.8))"), 0.5, -3 * Math.log(20)],
  [
    "two widths in 12 dimensions",
    box(12, "log_mix(0.5, normal_lpdf(x | -3, 0.4), normal_lpdf(x | 3, 1))"),
    0.25,
    -12 * Math.log(20),
  ],
  [
    "a flag, summed out, times a vague effect",
    `parameters { vector[2] b; }
     model { b ~ normal(0, 1000); target += log_mix(0.5, normal_lpdf([1, 1] | b, 0.1), normal_lpdf([1, 1] | 0, 0.1)); }
     generated quantities { real q = b[1]; }`,
    1,
    -16.3465,
  ],
  [
    // The stand-in puts next to no draws there. The prior's density is the same at both modes.
    "a narrow mode that only the program's own prior comes near",
    `parameters { vector[4] x; }
     model { x ~ normal(1000, 1000); target += log_mix(0.5, normal_lpdf(x | 0, 1), normal_lpdf(x | 2000, 0.5)); }
     generated quantities { int q = x[1] > 1000; }`,
    0.5,
    -4 * (0.5 + Math.log(1000 * Math.sqrt(2 * Math.PI))),
  ],
];

it.each(CASES)("the search finds %s", async (_, program, mean, logZ) => {
  expectAnswer(await bind(program), "q", mean, logZ);
});

it("the result names the parameters whose starts came from the stand-in", async () => {
  const searchOf = async (prior: string) =>
    estimateInMemory(
      await bind(`parameters { real a; real b; } model { a ~ normal(0, 5); ${prior} [1, 2] ~ normal([a, b], 1); }`),
      { search: 100 },
    ).search;
  expect(await searchOf("")).toMatchObject({ starts: 100, standInFor: ["b"] });
  expect(await searchOf("b ~ normal(0, 5);")).not.toHaveProperty("standInFor");
});
