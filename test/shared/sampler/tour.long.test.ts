import { expect, test } from "vitest";
import { randomStream } from "../../../shared/math/random.js";
import { mean, sum, variance } from "../../../shared/math/statistics.js";
import { Path } from "../../../shared/sampler/path.js";
import { newTourState, TourRunner } from "../../../shared/sampler/tour.js";
import { exactDraw, exactKernel, exactLogZ, gaussianWith, potential } from "../../support/gaussian.js";

const TOURS = 30_000;

test.each([[[0, 0.2, 1]], [[0, 0.05, 0.12, 0.25, 0.45, 0.7, 1]]])(
  "with exact exploration on %j, tours last 2(N+1) steps and TE is the paper's",
  (grid) => {
    const levels = grid.length - 1;
    const random = randomStream(1, "tours");
    const target = gaussianWith({ kernel: exactKernel });
    const betas = Float64Array.from(grid);
    const schedule = {
      betas,
      affinities: betas.map((b) => -exactLogZ(b)),
      sweeps: betas.map(() => 1),
      kernels: grid.map(() => [{ name: "own" }]),
    };
    const runner = new TourRunner(new Path(target, { reference: "prior" }), schedule, random, newTourState(target));
    const lengths = [];
    const visits = [];
    for (let k = 0; k < TOURS; k++) {
      // The paper counts the last step, in the atom, where nothing is explored.
      lengths.push(1);
      visits.push(0);
      const stepped = (_, level) => {
        lengths[k]++;
        if (level === levels) visits[k]++;
      };
      runner.advance({ drew() {}, stepped }, () => false);
    }
    const lengthError = Math.sqrt(variance(lengths) / TOURS);
    expect(lengthError).toBeLessThan(0.1);
    expect(Math.abs(mean(lengths) - 2 * (levels + 1))).toBeLessThan(4 * lengthError);

    // TE = 1 / (1 + 2 Σ ρ/(1 − ρ)), with each ρ from independent exact draws.
    const odds = grid.slice(1).map((beta, i) => {
      const gain = exactLogZ(grid[i]) - exactLogZ(beta);
      const accepted = () => Math.min(1, Math.exp(gain - (beta - grid[i]) * potential(exactDraw(grid[i], random))));
      return 1 / mean(Array.from({ length: 100_000 }, accepted)) - 1;
    });
    const inverse = (v) => mean(v.map((count) => count ** 2)) / mean(v) ** 2;
    const parts = Array.from({ length: 30 }, (_, p) => inverse(visits.slice(1000 * p, 1000 * (p + 1))));
    const error = Math.sqrt(variance(parts) / 29);
    expect(error).toBeLessThan(0.07);
    expect(Math.abs(inverse(visits) - (1 + 2 * sum(odds)))).toBeLessThan(4 * error);
  },
);
