import { closest } from "../../data/closest.js";
import { InputError } from "../../errors.js";
import { formatCount } from "../../format.js";
import type { Random } from "../../math/random.js";
import { MAX_QUANTITIES, type Target } from "../../model/target.js";
import { isPartOf, variableOf, variablesOf } from "../../names.js";

const MOST_LISTED = 20;

const listOf = (names: string[]): string =>
  names.slice(0, MOST_LISTED).join(", ") + (names.length > MOST_LISTED ? ", …" : "");

function helpFor(name: string, names: readonly string[]): string {
  const variables = variablesOf(names);
  // draws.csv spells theta[1] as theta.1.
  const entries = variables.get(variableOf(name)) ?? variables.get(name.replace(/(\.\d+)+$/, ""));
  if (entries) {
    const [first, last] = [names[entries[0]], names[entries[entries.length - 1]]];
    return entries.length > 1 ? `Its entries go from ${first} to ${last}.` : `Did you mean "${first}"?`;
  }
  const meant = closest(variableOf(name), [...variables.keys()]);
  return meant ? `Did you mean "${meant}"?` : `It has ${listOf([...variables.keys()])}.`;
}

/** The positions, ascending, of the quantities that are named or are parts of what is named. */
function positionsOf(names: readonly string[], monitor: readonly string[]): number[] {
  const chosen = new Set<number>();
  for (const wanted of monitor) {
    const found = [...names.keys()].filter((position) => isPartOf(names[position], wanted));
    if (found.length === 0) {
      throw new InputError(`--monitor (monitor): the model has no quantity "${wanted}". ${helpFor(wanted, names)}`);
    }
    for (const position of found) chosen.add(position);
  }
  return [...chosen].sort((a, b) => a - b);
}

function refuseTooMany(names: readonly string[], subject: string): void {
  if (names.length <= MAX_QUANTITIES) return;
  const sizes = [...variablesOf(names)]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([variable, { length }]) => (length > 1 ? `${variable} (${formatCount(length)})` : variable));
  throw new InputError(
    `${subject} ${formatCount(names.length)} quantities, but a run estimates at most ${formatCount(MAX_QUANTITIES)}. ` +
      `Choose fewer with --monitor (monitor), among ${listOf(sizes)}.`,
  );
}

/** A target that hands all but `changes` on to another, whatever members that one has and however it holds them. */
function delegate(target: Target, changes: Partial<Target>): Target {
  const members = target as unknown as Record<string, unknown>;
  const view: Record<string, unknown> = { ...changes };
  for (let holder = target; holder !== Object.prototype; holder = Object.getPrototypeOf(holder)) {
    for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(holder))) {
      if (key in view) continue;
      if (typeof value === "function") view[key] = value.bind(target);
      else Object.defineProperty(view, key, { get: () => members[key], enumerable: true });
    }
  }
  return view as unknown as Target;
}

/** The target as a run sees it: it reports the quantities that `monitor` names, in the model's order, or else all. */
export function monitored(target: Target, monitor: readonly string[] | undefined): Target {
  const { quantityNames: names, fixedQuantities } = target;
  if (!monitor) {
    refuseTooMany(names, "The model reports");
    return target;
  }
  const positions = positionsOf(names, monitor);
  const quantityNames = positions.map((position) => names[position]);
  refuseTooMany(quantityNames, "--monitor names");
  const all = new Float64Array(names.length);
  return delegate(target, {
    quantityNames,
    fixedQuantities: new Set([...positions.keys()].filter((q) => fixedQuantities?.has(positions[q]))),
    quantities(x: Float64Array, random: Random, out: Float64Array): void {
      target.quantities(x, random, all);
      for (let q = 0; q < positions.length; q++) out[q] = all[positions[q]];
    },
  });
}
