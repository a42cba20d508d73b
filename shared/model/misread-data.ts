/** Data that a model silently ignores, because they have another type than it expects. */
import { isPlainObject } from "../data/entries.js";
import { InputError } from "../errors.js";
import type { BoundData } from "./bound-data.js";
import { show } from "./distributions/faults.js";

/** Runs the model afresh on the data as they now are, and gives its numbers as one text; undefined if it fails. */
export type Rerun = () => string | undefined;

/** Calls `action`, and notes each number whose `length` it reads. That is undefined, so a loop up to it never runs. */
export function notingLengths<T>(measured: Set<unknown>, action: () => T): T {
  if ("length" in Number.prototype) return action();
  Object.defineProperty(Number.prototype, "length", {
    configurable: true,
    get(this: number): undefined {
      measured.add(Number(this));
    },
  });
  try {
    return action();
  } finally {
    Reflect.deleteProperty(Number.prototype, "length");
  }
}

/** Refuses a number, as R writes an array of one, that the model takes for an array and so never uses. */
function refuseNumberAsArray(bound: BoundData, name: string, measured: ReadonlySet<unknown>, rerun: Rerun): void {
  const value = bound.copyOf(name);
  const cells = Array.isArray(value) ? value : [value];
  if (cells.length === 0 || !measured.has(cells[0])) return;
  const moved = Array.isArray(value) ? cells.map((cell) => cell + 1) : cells[0] + 1;
  if (bound.with(name, moved, rerun) !== rerun()) return;
  const [subject, form] = Array.isArray(value) ? [`${show(name)}[0]`, "[[…], …]"] : [show(name), `[${value}]`];
  throw new InputError(
    `The model takes ${subject} for an array, but in the data it is the one number ${cells[0]}, so it would go unused. ` +
      `Write ${form}, or give the data as a table. R leaves the brackets out with auto_unbox = TRUE.`,
  );
}

/** Refuses an object, as pandas writes a column, that the model takes for an array. */
function refuseObjectAsArray(bound: BoundData, name: string, rerun: Rerun): void {
  const value = bound.copyOf(name);
  if (!isPlainObject(value) || !bound.measuredObjects.has(name)) return;
  // A model may read the length only to tell an array from an object, and then go on to use the object.
  if (bound.with(name, {}, rerun) !== rerun()) return;
  throw new InputError(
    `The model takes ${show(name)} for an array, but in the data it is an object with the keys ` +
      `${Object.keys(value).slice(0, 3).map(show).join(", ")}, …, so it would go unused. Write it as […].`,
  );
}

/** The ways to hold true and false, with how a model tests for each. */
const SPELLINGS = [
  { test: "true", of: (truth: boolean): unknown => truth },
  { test: "1", of: (truth: boolean): unknown => Number(truth) },
  { test: '"TRUE"', of: (truth: boolean): unknown => (truth ? "TRUE" : "FALSE") },
];

/** Refuses a logical column that makes no difference to the model as it is, but would in another spelling. */
function refuseOtherSpelling(bound: BoundData, name: string, rerun: Rerun): void {
  const cells = bound.copyOf(name);
  if (!Array.isArray(cells) || !bound.isLogical(name)) return;
  const outcomesIn = ({ of }: (typeof SPELLINGS)[number]): (string | undefined)[] =>
    [true, false].map((truth) =>
      bound.with(
        name,
        Array.from(cells, () => of(truth)),
        rerun,
      ),
    );
  const own = SPELLINGS[cells.some((cell) => typeof cell === "boolean") ? 0 : 1];
  const [ifTrue, ifFalse] = outcomesIn(own);
  if (ifTrue !== ifFalse || ifTrue === undefined) return;
  const wanted = SPELLINGS.find((spelling) => {
    const outcomes = outcomesIn(spelling);
    return outcomes[0] !== outcomes[1] && outcomes.includes(ifTrue);
  });
  if (!wanted) return;
  const form = own.test === "1" ? "a table's TRUE and FALSE are read as 1 and 0" : "the data have true and false";
  throw new InputError(
    `The model compares ${show(name)} with a value such as ${wanted.test}, but ${form}, so none is ever equal. ` +
      `Test it as in \`if (data.${/^\w+$/.test(name) ? name : "name"}[i])\`, which holds for every kind of file.`,
  );
}

/** `measured` is what `notingLengths` noted while the model ran on these data. */
export function refuseMisreadData(bound: BoundData, measured: ReadonlySet<unknown>, rerun: Rerun): void {
  for (const name of bound.namesRead()) {
    refuseNumberAsArray(bound, name, measured, rerun);
    refuseObjectAsArray(bound, name, rerun);
    refuseOtherSpelling(bound, name, rerun);
  }
}
