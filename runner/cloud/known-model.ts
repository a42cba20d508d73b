import type { CompiledModel } from "../../compiler/bundling.js";
import { sum } from "../../shared/math/statistics.js";
import { sha256 } from "../../shared/run/stored/codec.js";

/** Enough for the likelihood, with its logarithm a row, to take most of an evaluation's time, as in a real model. */
const ROWS = 200;

const CODE = `const { defineModel, normal } = require("nrst");
exports.default = defineModel({
  prior: (draw) => ({ mean: draw("mean", normal(0, 1)) }),
  logLikelihood({ mean }, { y, sd }) {
    let total = 0;
    for (let i = 0; i < y.length; i++) total -= 0.5 * ((y[i] - mean) / sd[i]) ** 2 + Math.log(sd[i]);
    return total;
  },
});`;

const y = Array.from({ length: ROWS }, (_, row) => ((row * 7) % 11) / 2 - 2);
const sd = Array.from({ length: ROWS }, (_, row) => 1 + (row % 4) / 2);
const precision = 1 + sum(sd.map((each) => each ** -2));
const mean = sum(y.map((value, row) => value / sd[row] ** 2)) / precision;
const atZero = -sum(y.map((value, row) => 0.5 * (value / sd[row]) ** 2 + Math.log(sd[row])));

/** A normal mean, whose posterior and evidence have closed forms. */
export const KNOWN = {
  model: { name: "check.js", code: CODE, sourceHash: sha256(CODE), bundleHash: sha256(CODE) } satisfies CompiledModel,
  data: { y, sd },
  mean,
  logEvidence: atZero + (precision * mean ** 2 - Math.log(precision)) / 2,
};
