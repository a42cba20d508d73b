import { ModelError } from "../errors.js";
import { type Domain, doubles, Multivariate, REAL_LINE, type Univariate } from "./distributions/distribution.js";
import { show } from "./distributions/faults.js";
import { type Coordinate, MAX_QUANTITIES } from "./target.js";

/** One call of `draw`: the same on every run of the prior. */
export interface Site {
  name: string;
  /** The length asked for; undefined for a single value. */
  length: number | undefined;
  /** The length of a multivariate value; undefined for numbers. */
  size: number | undefined;
  /** It draws one number. */
  scalar: boolean;
  /** Where its coordinates start in the state. */
  offset: number;
  coordinates: Coordinate[];
  /** The names of its numbers on the user's scale. */
  valueNames: string[];
  /** For each of those, whether it is the same at every point, as the diagonal of a correlation matrix is. */
  isFixed: boolean[];
  /** The arrays handed to the user, filled afresh on every run: `length` numbers, or `length` multivariate values. */
  numbers: number[];
  rows: number[][];
}

/** An error in the use of `draw`. Its cause holds the line. */
export function misuse(message: string): ModelError {
  return new ModelError(message, { cause: new Error(message) });
}

export function requireDistribution(name: string, distribution: unknown): Univariate | Multivariate {
  if (Object(distribution).constrain) return distribution as Univariate | Multivariate;
  throw misuse(
    `draw(${show(name)}, …) was given ${show(distribution)}, but needs one of nrst's distributions, such as ` +
      "normal(0, 1), and not multinomial. For a prior of your own, use defineDistribution.",
  );
}

function domainOf(distribution: Univariate | Multivariate, fixed: boolean): Domain {
  return distribution instanceof Multivariate ? REAL_LINE : (distribution.domain?.(fixed) ?? REAL_LINE);
}

function indexed(names: string[], count: number | undefined): string[] {
  return count === undefined
    ? names
    : names.flatMap((name) => Array.from({ length: count }, (_, i) => `${name}[${i}]`));
}

/** Lays out a call of `draw` with `arity` arguments, after those in `earlier`. */
export function nextSite(
  earlier: Site[],
  name: string,
  given: unknown,
  length: number | undefined,
  arity: number,
): Site {
  if (typeof name !== "string" || name === "") {
    throw misuse(`draw needs a name first, as in draw("mu", normal(0, 1)), but was given ${show(name)}.`);
  }
  const distribution = requireDistribution(name, given);
  if (arity > 3) throw misuse(`draw(${show(name)}, …) takes one length. For a matrix, draw rows × columns numbers.`);
  if (arity === 3 && !(length !== undefined && Number.isInteger(length) && length >= 0)) {
    throw misuse(`draw(${show(name)}, …) needs a whole number as its length, but was given ${show(length)}.`);
  }
  const last = earlier.at(-1);
  const offset = last ? last.offset + last.coordinates.length : 0;
  const univariate = !(distribution instanceof Multivariate);
  const size = univariate ? undefined : distribution.size;
  if (Math.max(offset, earlier.length) + (length ?? 1) * (size ?? 1) > MAX_QUANTITIES) {
    throw misuse(`With ${show(name)} the prior draws more than ${MAX_QUANTITIES} numbers, the most a model may have.`);
  }
  // Only the first draw is sure to have the same bounds at every point: a later one's may follow from it.
  const domain = domainOf(distribution, offset === 0);
  const elements = indexed([name], length);
  const coordinateNames = indexed(elements, univariate ? undefined : distribution.dimension);
  const side = univariate ? undefined : distribution.side;
  const valueNames = side === undefined ? indexed(elements, size) : indexed(indexed(elements, side), side);
  return {
    name,
    length,
    size,
    scalar: univariate && length === undefined,
    offset,
    coordinates: coordinateNames.map((coordinateName) => ({ name: coordinateName, ...domain })),
    valueNames,
    isFixed: valueNames.map((_, k) => !univariate && distribution.isFixed?.(k % distribution.size) === true),
    numbers: doubles(size ?? length ?? 0),
    rows: size === undefined ? [] : Array.from({ length: length ?? 0 }, () => doubles(size)),
  };
}

function label(name: string, length: number | undefined): string {
  return length === undefined ? show(name) : `${show(name)} (length ${show(length)})`;
}

const SAME_DRAWS =
  "It must draw the same names, in the same order and with the same lengths, on every call. " +
  "Draw every parameter always, and let the likelihood ignore those it does not need.";

/** The error for a call of `draw`, or the lack of one, where `site` was drawn before. */
export function changedDraws(site: Site | undefined, name?: string, length?: number): ModelError {
  const before = site ? label(site.name, site.length) : "nothing more";
  const now = name === undefined ? "nothing more" : label(name, length);
  return misuse(
    `The prior draws different names on different calls: ${before} on one, ${now} on another. ${SAME_DRAWS}`,
  );
}

/** Refuses a distribution that the site's coordinates cannot hold. */
export function requireSameKind(site: Site, distribution: Univariate | Multivariate): void {
  const univariate = !(distribution instanceof Multivariate);
  const now = domainOf(distribution, true);
  const before = site.coordinates[0] ?? now;
  const wider =
    before.kind === "integer" && now.kind === "integer" && (now.lower < before.lower || now.upper > before.upper);
  if (wider || now.kind !== before.kind || (univariate ? undefined : distribution.size) !== site.size) {
    throw misuse(
      `The prior draws ${show(site.name)} from distributions of different kinds or sizes on different calls. ` +
        "A parameter keeps its kind (continuous, angle or integer), its length and its number of categories.",
    );
  }
}
