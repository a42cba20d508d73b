import { InputError, ModelError, type Warning } from "../errors.js";
import { randomStream } from "../math/random.js";
import { areSame } from "../math/vectors.js";
import type { BoundData } from "./bound-data.js";
import { MUST_REPEAT, withoutMathRandom } from "./determinism.js";
import { show } from "./distributions/faults.js";
import { notingLengths, refuseMisreadData } from "./misread-data.js";
import { densityAt, type Target } from "./target.js";

/** Points tried. Few, because every worker runs the preflight and a likelihood may be slow; tuning tries many more. */
const POINTS = 3;
const MOST_DRAWS = 200;
/** Hashed into the seeds of the trial points, so another text would give other points. */
const STREAM = "rehearsal";

/** Some draws that the prior allows; the same in every worker. */
export function* priorPoints(target: Target, count = MOST_DRAWS): Generator<Float64Array> {
  const random = randomStream(0, STREAM);
  for (let i = 0, found = 0; i < MOST_DRAWS && found < count; i++) {
    const x = new Float64Array(target.coordinates.length);
    target.drawPrior(random, x);
    if (target.logPrior(x) === -Infinity) continue;
    found++;
    yield x;
  }
}

/** Every number that the model gives at a few points. */
function outcomes(target: Target): number[] {
  const random = randomStream(0, `${STREAM} quantities`);
  const out = new Float64Array(target.quantityNames.length);
  return [...priorPoints(target, POINTS)].flatMap((x) => {
    const { logPrior, potential } = densityAt(target, x);
    try {
      target.quantities(x, random, out);
    } catch (error) {
      // Quantities need only hold where the posterior goes, but their use of the data must be right everywhere.
      if (!(error instanceof ModelError) || /Math\.random/.test(error.message)) throw error;
      out.fill(Number.NaN);
    }
    return [...x, logPrior, potential, ...out];
  });
}

/**
 * Whether a missing name is silently used as a number, as in `i < data.N`, which skips the loop and so the data.
 * The model is run again with the name bound to an object that converts to NaN, as undefined does. If the object is
 * converted and the results stay the same, the name was used as a number. Had it a default, the results would change.
 */
function usedAsNumber(bound: BoundData, name: string, rerun: () => number[], expected: number[]): boolean {
  let converted = false;
  const convert = (): number => {
    converted = true;
    return Number.NaN;
  };
  bound.substitutes.set(name, { valueOf: convert });
  try {
    return areSame(rerun(), expected) && converted;
  } catch {
    return false;
  } finally {
    bound.substitutes.delete(name);
  }
}

/** Whether the model's numbers change when one element of a data array is swapped for a different one. */
function matters(values: unknown[], index: number, changesResults: () => boolean): boolean | undefined {
  const original = values[index];
  const other = values.find((value) => typeof value === "number" && value !== original);
  if (other === undefined) return undefined;
  values[index] = other;
  try {
    return changesResults();
  } catch {
    return true;
  } finally {
    values[index] = original;
  }
}

const MOST_ARRAYS_TRIED = 4;

/** Warns if the model ignores the end of a column, as a loop over the length of a shorter column silently does. */
function unequalColumns(bound: BoundData, changesResults: () => boolean): Warning[] {
  const arrays = bound.lengths().sort(([, a], [, b]) => a - b);
  const pairs = arrays.flatMap(([name, length]) => {
    const shorter = arrays.findLast(([, other]) => other < length);
    return shorter && 2 * shorter[1] >= length ? [{ name, length, shorter: shorter[0], used: shorter[1] }] : [];
  });
  return pairs.slice(0, MOST_ARRAYS_TRIED).flatMap(({ name, length, shorter, used }) => {
    const at = (array: string, index: number): boolean | undefined =>
      matters(bound.copyOf(array) as unknown[], index, changesResults);
    if (at(name, used) !== false || !at(name, used - 1) || at(name, length - 1) || at(shorter, used - 1) === false)
      return [];
    const message =
      `The data have columns of unequal length: ${show(name)} has ${length} values and ${show(shorter)} has ${used}, ` +
      `and the model seems to use only the first ${used} of ${show(name)}. Check that no value is missing.`;
    return [{ code: "unequal-columns", message }];
  });
}

/** Builds a target and runs it on a few draws, so that a fault that shows at once is reported before any long work. */
export function preflight<Built extends Target & { warnings: Warning[] }>(bound: BoundData, build: () => Built): Built {
  return withoutMathRandom(() => {
    const measured = new Set<unknown>();
    const noting = <T>(action: () => T): T => (bound.isTrial ? notingLengths(measured, action) : action());
    const target = noting(build);
    const expected = noting(() => outcomes(target));
    if (!areSame(outcomes(target), expected)) {
      throw new ModelError(
        `The model is not deterministic: it gave different numbers at the same point. ${MUST_REPEAT} ` +
          "Look for a clock, a random generator of its own, a variable kept between calls, or a change to the data.",
      );
    }
    let disturbed = false;
    const rerun = (): number[] => {
      disturbed = true;
      return outcomes(build());
    };
    const required = bound.missingWithNoDefault().filter((name) => usedAsNumber(bound, name, rerun, expected));
    if (required.length > 0) throw new InputError(bound.missingMessage(required));
    refuseMisreadData(bound, measured, () => {
      try {
        return rerun().join();
      } catch {
        return undefined;
      }
    });
    const warnings = unequalColumns(bound, () => !areSame(rerun(), expected));
    // The reruns altered the data, and a model may cache values from them in its module. So build it once more.
    const checked = disturbed ? build() : target;
    checked.warnings.push(...warnings);
    bound.acceptMissing();
    return checked;
  });
}

/** Refuses a definition that lacks a function or has a misspelt entry, which would otherwise be ignored. */
export function requireEntries(caller: string, definition: object, required: string[], optional: string[]): void {
  const given: Record<string, unknown> = Object(definition);
  const takes = `${caller} needs the functions ${required.join(", ")}, and may have ${optional.join(", ")}.`;
  const unknown = Object.keys(given).find((key) => ![...required, ...optional].includes(key));
  const lacking = required.find((key) => typeof given[key] !== "function");
  if (unknown !== undefined) throw new ModelError(`The model has an unknown entry "${unknown}". ${takes}`);
  if (lacking !== undefined) throw new ModelError(`The model has no function "${lacking}". ${takes}`);
}
