import { expect, test } from "vitest";
import { tuneInMemory } from "../../bench/in-memory.js";
import { bumps, lattice, narrowMajorMode, narrowMinorMode, unequalModes } from "../../bench/problems/modes.js";
import { targetOf } from "../../bench/problems/problem.js";
import { densityAt } from "../../shared/model/target.js";
import { Mixture } from "../../shared/sampler/references/mixture.js";
import { DEFAULT_SETTINGS } from "../../shared/sampler/settings.js";

const rare = bumps("a mode of weight 0.01", [
  { weight: 0.01, center: [5, 5], sd: 0.2 },
  { weight: 0.99, center: [-5, -5], sd: 0.2 },
]);

test.each([unequalModes, narrowMinorMode, narrowMajorMode, rare, lattice])(
  "the fitted reference keeps every mode on every seed: $name",
  (problem) => {
    const target = targetOf(problem);
    for (let seed = 1; seed <= (problem === lattice ? 4 : 12); seed++) {
      const tuning = tuneInMemory(target, { ...DEFAULT_SETTINGS, seed });
      expect(tuning.reference).toBe("fitted");
      const mixture = new Mixture(tuning.mixture);
      for (const center of problem.centers) {
        // `uniform` maps its interval onto the line by the logit.
        const x = Float64Array.from(center, (value) => Math.log((10 + value) / (10 - value)));
        const logPosterior = target.logPrior(x) - densityAt(target, x).potential - problem.logEvidence;
        expect(logPosterior - mixture.logDensity(x), `seed ${seed} at ${center}`).toBeLessThan(2);
      }
    }
  },
);
