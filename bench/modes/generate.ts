// Draws the benchmark's problems. Each depends on the seed and its own index alone.
import { type Random, randomStream } from "../../shared/math/random.js";
import { normalQuantile, studentTQuantile } from "../../shared/math/special.js";
import { sum } from "../../shared/math/statistics.js";
import { integrate, MASS_OUTSIDE } from "./answers.js";
import { type Landscape, type Mode, patternChance, Terms } from "./landscape.js";

const SHAPES = ["round", "rotated", "curved", "heavy-tailed"] as const;
type Shape = (typeof SHAPES)[number];

/** The choices that make a problem what it is. */
export interface Kind {
  dimension: number;
  modes: number;
  /** A `normal` prior is about as wide as the modes are spread, and a `vague` one 10 to 1,000 times wider. */
  prior: "box" | "normal" | "vague";
  shape: Shape | "mixed";
  /** Of the widest mode to the narrowest. */
  widthRatio: number;
  flags: number;
}

const MAX_DIMENSION = 20;
const MAX_MODES = 200;
const MAX_WIDTH_RATIO = 30;
const MAX_FLAGS = 3;
/** The least distance between two centres, in the sds of either mode, so that each term is a peak of its own. */
const SEPARATION = 8;
const PLACEMENT_TRIES = 30;

const between = (random: Random, low: number, high: number): number => low + (high - low) * random.uniform();
const logBetween = (random: Random, low: number, high: number): number => low * (high / low) ** random.uniform();
const listOf = <T>(length: number, make: (i: number) => T): T[] => Array.from({ length }, (_, i) => make(i));

function choose<T>(random: Random, chances: [T, number][]): T {
  let left = random.uniform();
  for (const [value, chance] of chances) {
    left -= chance;
    if (left < 0) return value;
  }
  return chances[0][0];
}

function drawKind(random: Random): Kind {
  const dimension = Math.floor(2 * ((MAX_DIMENSION + 1) / 2) ** (random.uniform() ** 0.8));
  // The power thins out the problems with very many modes, which cost the most.
  const modes = random.uniform() < 0.12 ? 1 : Math.floor(2 * ((MAX_MODES + 1) / 2) ** (random.uniform() ** 1.6));
  const prior = choose<Kind["prior"]>(random, [
    ["box", 0.5],
    ["normal", 0.35],
    ["vague", 0.15],
  ]);
  const shape = random.uniform() < 0.08 ? "mixed" : SHAPES[random.integer(SHAPES.length)];
  // A mode r times narrower than its neighbours has a basin about r^d times smaller. This is the log of that factor.
  const depth = random.uniform() < 0.7 ? between(random, 2, 10) : between(random, 10, 20);
  // Far out in a vague prior the widest mode is the highest everywhere, so any ratio leaves the rest next to no basin.
  const isEven = modes === 1 || (prior === "vague" && random.uniform() < 0.5);
  const widthRatio = isEven ? 1 : Math.min(MAX_WIDTH_RATIO, Math.exp(depth / dimension));
  const flags = random.uniform() < 0.18 ? Math.min(1 + random.integer(MAX_FLAGS), Math.floor(Math.log2(modes))) : 0;
  return { dimension, modes, prior, shape, widthRatio, flags };
}

/** A random unit vector, orthogonal to `other` if that is given. */
function direction(random: Random, dimension: number, other?: number[]): number[] {
  const drawn = listOf(dimension, () => random.normal());
  const overlap = other ? sum(drawn.map((value, j) => value * other[j])) : 0;
  const vector = drawn.map((value, j) => value - overlap * (other?.[j] ?? 0));
  const length = Math.hypot(...vector);
  return vector.map((value) => value / length);
}

/** Draws each mode's form, at the origin and with the widest of width 1. One problem's modes are of a family. */
function drawForms(random: Random, kind: Kind): Mode[] {
  const { dimension, widthRatio } = kind;
  const [stretch, squeeze] = [logBetween(random, 1.5, 8), logBetween(random, 1, 4)];
  const bend = logBetween(random, 0.2, 1.5);
  const degrees = between(random, 4, 10);
  return listOf(kind.modes, (k) => {
    const shape = kind.shape === "mixed" ? SHAPES[random.integer(SHAPES.length)] : kind.shape;
    const width = widthRatio ** -(k < 2 ? k : random.uniform());
    const long = direction(random, dimension);
    return {
      center: listOf(dimension, () => 0),
      width,
      long,
      longWidth: shape === "round" ? width : width * stretch,
      thin: direction(random, dimension, long),
      thinWidth: shape === "round" ? width : width / squeeze,
      bend: shape === "curved" ? bend : 0,
      degrees: shape === "heavy-tailed" ? degrees : 0,
      logScale: 0,
      pattern: k % 2 ** kind.flags,
    };
  });
}

function scaled(mode: Mode, factor: number): Mode {
  const { width, longWidth, thinWidth } = mode;
  return { ...mode, width: width * factor, longWidth: longWidth * factor, thinWidth: thinWidth * factor };
}

/** How far a mode reaches from its centre in each coordinate: all but `MASS_OUTSIDE` of it lies within these. */
function reachOf({ center, width, long, longWidth, thin, thinWidth, bend, degrees }: Mode): number[] {
  // Both tails of each coordinate, and of the place along the ridge.
  const tail = MASS_OUTSIDE / (2 * center.length + 2);
  const sds = -(degrees === 0 ? normalQuantile(tail) : studentTQuantile(tail, degrees));
  return center.map((_, j) => {
    const round = width ** 2 * Math.max(0, 1 - long[j] ** 2 - thin[j] ** 2);
    const sd = Math.sqrt(round + (long[j] * longWidth) ** 2 + (thin[j] * thinWidth) ** 2);
    return sds * sd + Math.abs(thin[j]) * thinWidth * bend * sds ** 2;
  });
}

/** Gives the modes centres that are apart, and inside a box. Undefined if they are too wide for that. */
function place(random: Random, forms: Mode[], isBox: boolean, spread: number): Mode[] | undefined {
  const placed: { mode: Mode; terms: Terms; point: Float64Array }[] = [];
  for (const form of forms) {
    const reach = isBox ? reachOf(form) : [];
    if (reach.some((value) => value > 0.8)) return undefined;
    for (let tries = 0; ; tries++) {
      if (tries === PLACEMENT_TRIES) return undefined;
      const center = form.center.map((_, j) =>
        isBox ? between(random, -1, 1) * (1 - reach[j]) : spread * random.normal(),
      );
      const mode = { ...form, center };
      const [terms, point] = [new Terms([mode]), Float64Array.from(center)];
      const isApart = placed.every(
        (other) =>
          Math.min(terms.squaredDistance(0, other.point), other.terms.squaredDistance(0, point)) > SEPARATION ** 2,
      );
      if (!isApart) continue;
      placed.push({ mode, terms, point });
      break;
    }
  }
  return placed.map(({ mode }) => mode);
}

/** A problem of the given kind. */
export function drawLandscape(random: Random, kind: Kind): Landscape {
  const prior = kind.prior === "box" ? "box" : "normal";
  const spread = { box: 1, normal: between(random, 0.4, 1.1), vague: logBetween(random, 1e-3, 0.1) }[kind.prior];
  const forms = drawForms(random, kind);
  let placed: Mode[] | undefined;
  for (let width = spread * logBetween(random, 0.005, 0.12); placed === undefined; width *= 0.7) {
    const resized = forms.map((form) => scaled(form, width));
    placed = place(random, resized, prior === "box", spread);
  }

  const chances = listOf(kind.flags, () => between(random, 0.15, 0.85));
  const unevenness = between(random, 0.2, 1.5);
  const logLevel = between(random, -100, 20);
  const modes = placed.map((mode) => {
    const logPriorMass = integrate(prior, mode).logMass + Math.log(patternChance(chances, mode.pattern));
    return { ...mode, logScale: logLevel + unevenness * random.normal() - logPriorMass };
  });

  // In half of the problems each parameter has a unit and an origin of its own.
  const isPlain = random.uniform() < 0.5;
  const scales = listOf(kind.dimension, () => (isPlain ? 10 : logBetween(random, 0.1, 100)));
  const origin = scales.map((scale) => (isPlain ? 0 : scale * random.normal()));
  const unit = scales.map((scale) => (kind.prior === "vague" ? scale / spread : scale));
  return { prior, origin, unit, chances, modes };
}

export function generate(seed: number, index: number): { kind: Kind; landscape: Landscape } {
  const random = randomStream(seed, "benchmark of modes", index);
  const kind = drawKind(random);
  return { kind, landscape: drawLandscape(random, kind) };
}
