import { expect, it } from "vitest";
import { modelProbabilities } from "../../../shared/estimate/bayes-factors.js";
import { randomStream } from "../../../shared/math/random.js";

it("has intervals for three probabilities that cover 95%", () => {
  const random = randomStream(1, "coverage");
  const errors = [0.1, 0.3, 0.2];
  const truths = [0.2, 0.3, 0.5];
  const covered = [0, 0, 0];
  for (let trial = 0; trial < 4000; trial++) {
    const evidences = errors.map((mcse, k) => {
      return { mean: Math.log(truths[k]) + mcse * random.normal(), mcse, below: 1.96 * mcse, above: 1.96 * mcse };
    });
    modelProbabilities(evidences, [1, 1, 1]).forEach(({ interval }, k) => {
      if (interval[0] < truths[k] && truths[k] < interval[1]) covered[k] += 1 / 4000;
    });
  }
  for (const share of covered) expect(Math.abs(share - 0.95)).toBeLessThan(4 * Math.sqrt((0.95 * 0.05) / 4000));
});
