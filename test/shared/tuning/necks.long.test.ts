import { expect, test } from "vitest";
import { estimateInMemory } from "../../../bench/in-memory.js";
import { compileProblem } from "../../../bench/problems/large.js";
import { compare, targetOf } from "../../../bench/problems/problem.js";
import { logGamma, logSumExp } from "../../../shared/math/special.js";
import { sum } from "../../../shared/math/statistics.js";

const [VAGUE, NOISE, SHELF_FROM] = [0.001, 20, -1];

/** Group means of one size and alternating signs, and their exact answers by quadrature over the log precision. */
function groupsOf(count, size) {
  const grid = Array.from({ length: 6000 }, (_, i) => -15 + (i + 0.5) / 200);
  const logTerms = grid.map((at) => {
    const variance = NOISE ** 2 + Math.exp(-at);
    const logPrior = VAGUE * (Math.log(VAGUE) + at - Math.exp(at)) - logGamma(VAGUE);
    return logPrior - (count / 2) * (Math.log(2 * Math.PI * variance) + size ** 2 / variance);
  });
  const logTotal = logSumExp(logTerms);
  return {
    y: Array.from({ length: count }, (_, j) => (j % 2 === 0 ? size : -size)),
    logEvidence: logTotal - Math.log(200),
    shelf: sum(logTerms.map((term, i) => (grid[i] > SHELF_FROM ? Math.exp(term - logTotal) : 0))),
  };
}

function problemOf(sets) {
  const each = (write) => sets.map((set, s) => write(s, set.y.length)).join(" ");
  const program = `data { ${each((s, n) => `vector[${n}] y${s};`)} }
    parameters { ${each((s, n) => `vector[${n}] theta${s}; real<lower=0> precision${s};`)} }
    model { ${each(
      (s) => `precision${s} ~ gamma(${VAGUE}, ${VAGUE});
        theta${s} ~ normal(0, inv_sqrt(precision${s})); y${s} ~ normal(theta${s}, ${NOISE});`,
    )} }
    generated quantities { ${each((s) => `int isOnShelf${s} = log(precision${s}) > ${SHELF_FROM};`)} }`;
  return compileProblem({
    name: "shelves",
    program,
    data: Object.fromEntries(sets.map(({ y }, s) => [`y${s}`, y])),
    logEvidence: sum(sets.map(({ logEvidence }) => logEvidence)),
    means: Object.fromEntries(sets.map(({ shelf }, s) => [`isOnShelf${s}`, shelf])),
  });
}

test.for([
  ["18 groups", [groupsOf(18, 32)]],
  ["two sets of 8 groups", [groupsOf(8, 37), groupsOf(8, 38)]],
])("a small centred hierarchy has the shelf under a vague gamma prior weighed: %s", async ([, sets]) => {
  const problem = await problemOf(sets);
  for (const seed of [1, 2]) {
    const [evidence, ...shelves] = compare(problem, estimateInMemory(targetOf(problem), { seed }));
    expect(Math.abs(evidence.z)).toBeLessThan(4);
    shelves.forEach(({ z, mcse }, s) => {
      expect(Math.abs(z)).toBeLessThan(4);
      expect(mcse).toBeLessThan(sets[s].shelf / 4);
    });
  }
});
