// Matches the statements that the program's `priors` noted to the parameters, and says how to draw each.
import type { Random } from "../../../../shared/math/random.js";
import { isStrictlyAscending } from "../core/constraints.js";
import type { Parameter } from "../core/parameters.js";
import * as types from "../core/structures.js";
import { repeat } from "../core/values.js";
import { POSITIVE, type Univariate } from "../distributions/univariate.js";
import type { BoundProgram } from "./evaluator.js";
import { drawBetween, drawCorrelations, drawSimplex, logOfGap, unbound, within } from "./prior-draws.js";

/** Every number that one run of `priors` noted, in order. */
export type Tape = number[];

/** Where one value's numbers are on the tape. */
export interface Span {
  at: number;
  length: number;
}

/** One call of `note`. */
export interface Note {
  index: number;
  spans: Span[];
}

/** Coordinates that are drawn together. */
export interface Block {
  coordinates: number[];
  /** The positions on the tape that `draw` reads. */
  inputs: number[];
  draw(random: Random, tape: Tape): number[];
}

/** A statement, and which of its variate's numbers an element is. */
interface Use {
  name: string;
  family?: Univariate;
  /** The variate, the two ends of a truncation, and the arguments. */
  spans: Span[];
  position: number;
}

/** One number of a parameter. */
interface Element {
  coordinate: number;
  /** The positions of its lower bound, upper bound, offset and multiplier. */
  transform: number[];
  uses: Use[];
}

const ORDERING_TRIES = 20;

/** A shorter value is repeated, as in a vectorized statement. */
function positions(spans: Span[], i: number): number[] {
  return spans.map(({ at, length }) => at + (i % length));
}

function coordinateOf(value: number, { transform: [lower, upper, offset, multiplier] }: Element, tape: Tape): number {
  return (unbound(value, tape[lower], tape[upper]) - tape[offset]) / tape[multiplier];
}

interface Marginal {
  inputs: number[];
  draw(random: Random, tape: Tape, lower: number, upper: number): number;
}

function marginalOf({ uses }: Element): Marginal | undefined {
  const family = uses[0]?.family;
  if (uses.length !== 1 || !family?.draw) return undefined;
  const inputs = positions(uses[0].spans.slice(1), uses[0].position);
  const [from, to, ...args] = inputs;
  const domains = Object.values(family.domains).slice(1);
  const draw: Marginal["draw"] = (random, tape, lower, upper) => {
    const values = args.map((at, k) => within(tape[at], domains[k]));
    return drawBetween(random, family, values, Math.max(lower, tape[from]), Math.min(upper, tape[to]));
  };
  return { inputs, draw };
}

function scalarBlock(element: Element, isFlat: boolean, noted: Tape): Block | undefined {
  const { coordinate, transform, uses } = element;
  const [lower, upper] = transform;
  if (uses.length === 0 && isFlat && noted[upper] - noted[lower] < Infinity) {
    return { coordinates: [coordinate], inputs: [], draw: (random) => [unbound(random.uniform(), 0, 1)] };
  }
  const marginal = marginalOf(element);
  if (!marginal) return undefined;
  return {
    coordinates: [coordinate],
    inputs: [...transform, ...marginal.inputs],
    draw: (random, tape) => [coordinateOf(marginal.draw(random, tape, tape[lower], tape[upper]), element, tape)],
  };
}

/** Sorting is exact where the priors are alike. Others are drawn until they are in order, or else sorted too. */
function orderedBlock(elements: Element[], least: number): Omit<Block, "coordinates"> | undefined {
  const marginals = elements.flatMap((element) => marginalOf(element) ?? []);
  if (marginals.length < elements.length) return undefined;
  const isOneFamily = elements.every(({ uses }) => uses[0].family === elements[0].uses[0].family);
  const draw: Block["draw"] = (random, tape) => {
    const alike = marginals.every(({ inputs }) => inputs.every((at, k) => tape[at] === tape[marginals[0].inputs[k]]));
    const values = new Float64Array(marginals.length);
    for (let tries = alike && isOneFamily ? 1 : ORDERING_TRIES; tries > 0; tries--) {
      for (const [k, marginal] of marginals.entries()) values[k] = marginal.draw(random, tape, least, Infinity);
      if (isStrictlyAscending(values)) break;
    }
    values.sort();
    return repeat(values.length, (k) =>
      k > 0 ? logOfGap(values[k] - values[k - 1]) : unbound(values[0], least, Infinity),
    );
  };
  return { inputs: marginals.flatMap(({ inputs }) => inputs), draw };
}

/** One vector or matrix of a constrained type. */
function structuredBlock(
  { structure, rows, cols }: Parameter,
  elements: Element[],
  isFlat: boolean,
): Omit<Block, "coordinates"> | undefined {
  if (structure === types.ordered) return orderedBlock(elements, -Infinity);
  if (structure === types.positive_ordered) return orderedBlock(elements, 0);
  const uses = elements.flatMap((element) => element.uses);
  /** Whether there is just one statement, of this distribution, or else none. */
  const follows = (name: string): boolean =>
    uses.length === 0 ? isFlat : uses.every((use) => use.name === name && use.spans === uses[0].spans);
  const inputs = uses.flatMap(({ spans, position }) => positions(spans.slice(3), position));
  if (structure === types.simplex && cols === 1 && follows("dirichlet_lpdf")) {
    return {
      inputs,
      draw: (random, tape) =>
        drawSimplex(
          random,
          repeat(rows, (k) => tape[inputs[k]] ?? 1),
        ),
    };
  }
  if (
    (structure === types.corr_matrix && follows("lkj_corr_lpdf")) ||
    (structure === types.cholesky_factor_corr && uses.length > 0 && follows("lkj_corr_cholesky_lpdf"))
  ) {
    return { inputs, draw: (random, tape) => drawCorrelations(random, rows, tape[inputs[0]] ?? 1) };
  }
  if (structure !== types.unit_vector || uses.length > 0 || !isFlat) return undefined;
  return { inputs, draw: (random) => repeat(rows, () => random.normal()) };
}

/** The vectors of a multivariate normal or t statement, where their elements are unbounded and have no other. */
function ellipticalBlocks(spans: Span[], variate: (Element | undefined)[], noted: Tape): Block[] {
  const [mean, factor] = spans.slice(-2);
  const nu = spans.length > 5 ? [spans[3].at] : [];
  const size = Math.sqrt(factor.length);
  const isFree = (element: Element | undefined): element is Element =>
    element?.uses.length === 1 && noted[element.transform[0]] === -Infinity && noted[element.transform[1]] === Infinity;
  return repeat(variate.length / size || 0, (n): Block[] => {
    const elements = variate.slice(n * size, (n + 1) * size);
    if (!elements.every(isFree)) return [];
    const means = repeat(size, (i) => positions([mean], n * size + i)[0]);
    const draw: Block["draw"] = (random, tape) => {
      const halfNu = nu.length > 0 ? within(tape[nu[0]], POSITIVE) / 2 : 0;
      const scale = halfNu > 0 ? Math.sqrt(halfNu / random.gamma(halfNu)) : 1;
      const noise = repeat(size, () => scale * random.normal());
      return elements.map((element, i) => {
        const value = noise.reduce((total, z, j) => total + tape[factor.at + i * size + j] * z, tape[means[i]]);
        return coordinateOf(value, element, tape);
      });
    };
    const inputs = [...nu, ...means, ...repeat(factor.length, (k) => factor.at + k)];
    const transforms = elements.flatMap(({ transform }) => transform);
    return [{ coordinates: elements.map(({ coordinate }) => coordinate), inputs: [...inputs, ...transforms], draw }];
  }).flat();
}

/** The blocks that have a known prior, from a run at a random point, where a value tells which element it is. */
export function priorBlocks({ parameters, distributions, unclear }: BoundProgram, notes: Note[], noted: Tape): Block[] {
  const byValue = new Map<number, Element>();
  const unstructured = new Set<Element | undefined>();
  const elements = parameters.map(({ at, size, structure }, p) =>
    repeat(size, (i) => {
      const [value, ...transform] = positions(notes[p].spans, i);
      const element: Element = { coordinate: at + i, transform, uses: [] };
      // The zeros and ones of a constrained matrix tell nothing.
      if (!structure || (noted[value] !== 0 && Math.abs(noted[value] - 1) > 1e-12)) byValue.set(noted[value], element);
      if (!structure) unstructured.add(element);
      return element;
    }),
  );
  const statements = notes.slice(parameters.length).map(({ index, spans }) => {
    const variate = repeat(spans[0].length, (i) => byValue.get(noted[spans[0].at + i]));
    // One number against a vector of arguments is several statements.
    const copies = distributions[index].family && spans.some(({ length }) => length > variate.length) ? 2 : 1;
    for (const [position, element] of variate.entries()) {
      element?.uses.push(...repeat(copies, () => ({ ...distributions[index], spans, position })));
    }
    return { name: distributions[index].name, spans, variate };
  });
  const joint = statements
    .filter(({ name, variate }) => /^multi_(normal|student_t)/.test(name) && variate.every((e) => unstructured.has(e)))
    .flatMap(({ spans, variate }) => ellipticalBlocks(spans, variate, noted));
  const own = parameters.flatMap((parameter, p): Block[] => {
    const { name, structure, at, size, rows, cols } = parameter;
    const isFlat = !unclear.includes(name);
    if (!structure) return elements[p].flatMap((element) => scalarBlock(element, isFlat, noted) ?? []);
    const length = rows * cols;
    return repeat(size / length || 0, (n) => {
      const free = structure.free(rows, cols);
      const block = structuredBlock(parameter, elements[p].slice(n * length, (n + 1) * length), isFlat);
      return block ? [{ ...block, coordinates: repeat(free, (k) => at + n * free + k) }] : [];
    }).flat();
  });
  return [...own, ...joint];
}
