// Fits an effect's law as the product of two normal factors, as its prior and its data make it. Draws seldom reach deep
// into a funnel's neck, and there a small error in each of many effects adds up to a barrier that keeps tours out. This
// law is exact in the neck, and its score is linear in all but the scales' slopes, so least squares on the scores
// (Hyvärinen 2005) finds it with no noise from a few draws anywhere.
import type { Terms } from "../../../sampler/references/component.js";
import { type Law, Residuals, type Sample } from "./residuals.js";
import { inflationOf, selectTerms } from "./selection.js";
import { coefficientOf, constant, plus, termsOf } from "./terms.js";

/** Steps of Gauss and Newton. They end sooner once no slope of a log scale changes by this much. */
const STEPS = { most: 5, settled: 0.003 };
/** No step changes a slope by more than this. */
const MAX_CHANGE = 0.7;
/** The least precision of the second factor, beside the coordinate's own. A group may have no data. */
const LEAST_PRECISION = 0.01;

export interface Candidates {
  /** Features that a log scale may follow, and linear terms that a mean may. */
  ofScales: number[];
  ofMeans: Terms[];
  leastGain: number;
}

type TwoFactors = Law & Required<Pick<Law, "second">>;

/** `logScale` is a guess at the first factor's, and `rough` a law whose sds weigh the draws at first. */
export function fitFactors(
  sample: Sample,
  rough: Residuals,
  logScale: Terms,
  candidates: Candidates,
): Residuals | undefined {
  const tried = [false, true].flatMap((isFirstScaled) => {
    const second = { mean: constant(0), logScale: constant(0), isFirstScaled };
    return step(sample, { mean: constant(0), logScale, second }, rough.scales, { ...candidates, ofScales: [] }) ?? [];
  });
  let [best] = tried.sort((a, b) => a.divergence - b.divergence);
  for (let steps = 0, last = best; last && steps < STEPS.most; steps++) {
    const next = step(sample, last.law as TwoFactors, last.scales, candidates);
    if (!next) break;
    if (next.divergence < best.divergence) best = next;
    if (plus(next.law.logScale, -1, last.law.logScale).coefficients.every((change) => Math.abs(change) < STEPS.settled))
      break;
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
  const fitted = [...selectTerms({ response, candidates: groups.flat(), forced: 4, inflation, leastGain })];
  if (!fitted.every(Number.isFinite) || !(fitted[0] < 0)) return undefined;
  const [curvatures, intercepts, ...rest] = groups.map((group) => fitted.splice(0, group.length));

  const [first, other] = factors.map(({ logScale, isScaled }, f) => {
    const least = f === 0 ? 0 : LEAST_PRECISION * Math.exp(2 * logScale.intercept);
    const multiple = Math.max(least, -curvatures[f]);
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
