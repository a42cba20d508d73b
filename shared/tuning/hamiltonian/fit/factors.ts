// Fits an effect's law as the product of two normal factors, as its prior and its data make it. Draws seldom reach deep
// into a funnel's neck, and there a small error in each of many effects adds up to a barrier that keeps tours out. This
// law is exact in the neck, and its score is linear in all but the scales' slopes, so least squares on the scores
// (Hyvärinen 2005) finds it with no noise from a few draws anywhere.
import type { Terms } from "../../../sampler/references/terms.js";
import { type Law, Residuals, type Sample } from "./residuals.js";
import { inflationOf, selectTerms } from "./selection.js";
import { coefficientOf, constant, plus, termsOf } from "./terms.js";

/**
 * Steps of Gauss and Newton go on while each leaves under `fall` of the divergence, down to `exact`, since an error grows
 * with the depth in the neck. The first few also go on until no slope of a log scale changes by `settled`.
 */
const STEPS = { most: 10, fall: 0.5, exact: 1e-13, usual: 3, settled: 0.02 };
/** No step changes a slope by more than this. */
const MAX_CHANGE = 0.7;
/** Beside the coordinate's own: the least precision of the second factor, and what it gets if a group has no data. */
const PRECISION = { least: 1e-8, otherwise: 1e-3 };

/** Deep in a neck an effect all but equals its prior mean, so their columns differ by next to nothing. */
const LEAST_NEW = 1e-11;

export interface Candidates {
  /** Features that a log scale may follow, and linear terms that a mean may. */
  ofScales: number[];
  ofMeans: Terms[];
  leastGain: number;
}

type TwoFactors = Law & Required<Pick<Law, "second">>;

/** A guess at the first factor. */
export interface Guess {
  logScale: Terms;
  isFirstScaled: boolean;
}

/** `rough` is a law whose sds weigh the draws at first. */
export function fitFactors(
  sample: Sample,
  rough: Residuals,
  guesses: Guess[],
  candidates: Candidates,
): Residuals | undefined {
  const tried = guesses.flatMap(({ logScale, isFirstScaled }) => {
    const second = { mean: constant(0), logScale: constant(0), isFirstScaled };
    return step(sample, { mean: constant(0), logScale, second }, rough.scales, { ...candidates, ofScales: [] }) ?? [];
  });
  let [best] = tried.sort((a, b) => a.divergence - b.divergence);
  for (let steps = 0, last = best; last && steps < STEPS.most && best.divergence > STEPS.exact; steps++) {
    const next = step(sample, last.law as TwoFactors, last.scales, candidates);
    if (!next) break;
    const isStalled = next.divergence > STEPS.fall * best.divergence;
    if (next.divergence < best.divergence) best = next;
    const changes = plus(next.law.logScale, -1, last.law.logScale).coefficients;
    if (isStalled && (steps >= STEPS.usual || changes.every((change) => Math.abs(change) < STEPS.settled))) break;
    last = next;
  }
  return best;
}

/** One regression of the score, in units of `scales`, on its derivatives by the law's coefficients. */
function step(
  sample: Sample,
  law: TwoFactors,
  scales: Float64Array,
  { ofScales, ofMeans, leastGain }: Candidates,
): Residuals | undefined {
  const { columns, u } = sample;
  const { second } = law;
  const basics = [constant(1), ...ofMeans];
  const factors = [law, second].map(({ mean, logScale }, f) => {
    const isScaled = f === 0 && second.isFirstScaled;
    const sds = columns.expOf(logScale);
    const root = columns.over(scales, sds);
    const precision = columns.over(root, sds);
    const ofMean = isScaled ? root : precision;
    const curved = columns.times(precision, u);
    // Half the derivative of the factor's score by its log scale.
    const ofLogScale = columns.plus(curved, isScaled ? -0.5 : -1, columns.times(ofMean, columns.sumOf(mean)));
    return { logScale, isScaled, ofMean, curved, ofLogScale };
  });
  // The slopes are fitted whole and not as changes, so that one that is not needed is dropped.
  let response = columns.times(sample.score, scales);
  for (const { logScale, ofLogScale } of factors) {
    const slopes = termsOf(
      0,
      ofScales,
      ofScales.map((feature) => coefficientOf(logScale, feature)),
    );
    if (slopes.features.length > 0)
      response = columns.plus(response, 2, columns.times(ofLogScale, columns.sumOf(slopes)));
  }
  const groups = [
    factors.map(({ curved }) => curved),
    factors.map(({ ofMean }) => ofMean),
    ...factors.map(({ ofMean }) => ofMeans.map((terms) => columns.times(ofMean, columns.sumOf(terms)))),
    ...factors.map(({ ofLogScale }) => ofScales.map((feature) => columns.times(ofLogScale, columns.feature(feature)))),
  ];
  const inflation = inflationOf(response);
  const fitted = [
    ...selectTerms({ response, candidates: groups.flat(), forced: 4, inflation, leastGain, leastNew: LEAST_NEW }),
  ];
  if (!fitted.every(Number.isFinite) || !(fitted[0] < 0)) return undefined;
  const [curvatures, intercepts, ...rest] = groups.map((group) => fitted.splice(0, group.length));

  const [first, other] = factors.map(({ logScale, isScaled }, f) => {
    const unit = Math.exp(2 * logScale.intercept);
    const multiple = f === 0 || -curvatures[f] > PRECISION.least * unit ? -curvatures[f] : PRECISION.otherwise * unit;
    const divisor = isScaled ? Math.sqrt(multiple) : multiple;
    const mean = [intercepts[f], ...rest[f]].reduce(
      (sum, weight, i) => (weight === 0 ? sum : plus(sum, weight / divisor, basics[i])),
      constant(0),
    );
    const changes = ofScales.map((feature, i) => {
      const before = coefficientOf(logScale, feature);
      const change = rest[2 + f][i] === 0 ? -before : (rest[2 + f][i] / 2 - before) / multiple;
      return Math.min(MAX_CHANGE, Math.max(-MAX_CHANGE, change));
    });
    return { mean, logScale: plus(logScale, 1, termsOf(-0.5 * Math.log(multiple), ofScales, changes)) };
  });
  const next = new Residuals(sample, { ...first, second: { ...second, ...other } });
  return next.divergence < Infinity ? next : undefined;
}
