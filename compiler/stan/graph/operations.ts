// The operations on storage, and on the log density itself. Positions count from 1, and have been checked.
import { FRAME, invoke, type Scope } from "../generate/scope.js";
import type { Operation, Reversal } from "./graph.js";
import { DIVISORS, TOTAL } from "./names.js";

export function addTo(adjoint: string | undefined, term: string): string[] {
  return adjoint ? [`${adjoint} += ${term};`] : [];
}

export function addInto(adjoint: string | undefined, container: string, scope: Scope): string[] {
  return adjoint ? [`${invoke(scope, "adjoints.addInto", adjoint, container)};`] : [];
}

/** A function of sizes and positions, which has no derivative and cannot fail. */
export function formula(code: (...inputs: string[]) => string): Operation {
  return { key: code("a", "b", "c"), code: (inputs) => code(...inputs), isCheap: true };
}

/** Another view of the first input's storage. */
export function alias(code: (inputs: string[], scope: Scope) => string, key: string): Operation {
  return { key, code, aliases: true, isCheap: true };
}

export const COORDINATES: Operation = { code: () => "x", adjoint: "gradient", allocates: false };

export const ITEM: Operation = { ...alias(([array, i]) => `${array}[${i} - 1]`, "item"), needsGuard: true, work: 1 };
export const VALUES = alias(([matrix]) => `${matrix}.values`, "values");
/** The further inputs are its sizes. */
export const SIZED = alias(([container]) => container, "sized");

export const ELEMENT: Operation = {
  key: "element",
  code: ([array, i]) => `${array}[${i} - 1]`,
  reverse: ({ seed, values: [, i], adjoints: [array] }) => addTo(`${array}[${i} - 1]`, seed),
  needsGuard: true,
  isCheap: true,
  work: 0.5,
};

export const SET_ELEMENT: Operation = {
  code: ([array, i, value]) => `${array}[${i} - 1] = ${value};`,
  reverse: ({ values: [, i], adjoints: [array, , value] }) => [
    ...addTo(value, `${array}[${i} - 1]`),
    `${array}[${i} - 1] = 0;`,
  ],
  writes: true,
  work: 0.5,
};

/** The same, for an element that is written only this once. */
export const FILL_ELEMENT: Operation = {
  ...SET_ELEMENT,
  reverse: ({ values: [, i], adjoints: [array, , value] }) => addTo(value, `${array}[${i} - 1]`),
};

/** A variable that holds a number. */
export const CELL: Operation = {
  code: ([value]) => value,
  reverse: ({ seed, adjoints: [value] }) => addTo(value, seed),
  declares: true,
};

export const READ: Operation = { key: "read", code: CELL.code, reverse: CELL.reverse };

export const WRITE: Operation = {
  code: ([cell, value]) => `${cell} = ${value};`,
  reverse: ({ adjoints: [cell, value] }) => [...addTo(value, cell as string), `${cell} = 0;`],
  writes: true,
};

/** A variable that is pointed at one container, in some branch, and then read once. */
export const POINTER: Operation = { code: () => "0", declares: true };

export const POINT: Operation = {
  code: WRITE.code,
  reverse: ({ adjoints: [pointer, value], scope }) => addInto(value, pointer as string, scope),
  writes: true,
};

export const FOLLOW: Operation = {
  code: ([pointer]) => pointer,
  reverse: ({ seed, adjoints: [pointer] }) => [`${pointer} = ${seed};`],
};

/** Taking an array from the pool, and a call or two. */
export const ALLOCATION_WORK = 10;

/** An array with any content. */
export const BUFFER: Operation = {
  code: ([length], scope) => invoke(scope, "pool.take", length),
  declares: true,
  work: ALLOCATION_WORK,
};

export const COPY: Operation = {
  key: "copy",
  code: ([value], scope) => invoke(scope, "values.copy", value),
  reverse: ({ seed, adjoints: [value], scope }) => addInto(value, seed, scope),
  needsGuard: true,
  work: 2 * ALLOCATION_WORK,
};

export const INCREMENT: Operation = {
  code: ([term]) => `${TOTAL} += ${term};`,
  reverse: ({ adjoints: [term] }) => addTo(term, "1"),
  accumulates: true,
  work: 0.5,
};

/** Adds minus the log of its input. The product is turned into a logarithm before it can overflow. */
export const DIVIDE_DENSITY: Operation = {
  code: ([x]) =>
    `if (${DIVISORS} * ${x} > 1e-290 && ${DIVISORS} * ${x} < 1e290) ${DIVISORS} *= ${x}; ` +
    `else { ${TOTAL} -= Math.log(${DIVISORS}); ${DIVISORS} = ${x}; }`,
  reverse: ({ values: [x], adjoints: [adjoint] }) => addTo(adjoint, `-1 / ${x}`),
  accumulates: true,
  work: 2,
};

/** The same as `INCREMENT`, for a program that reads its log density so far. */
export const INCREMENT_AT_ONCE: Operation = { ...INCREMENT, code: ([term]) => `${FRAME}.target += ${term};` };

/** Runs `failure`, which throws, unless the test holds. */
export function check(
  key: string,
  test: (...inputs: string[]) => string,
  failure: (inputs: string[], scope: Scope) => string,
): Operation {
  return {
    key,
    code: (inputs, scope) =>
      `if (!(${test(...inputs)})) { ${FRAME}.place = ${scope.place}; ${failure(inputs, scope)}; }`,
    hasEffect: true,
    needsGuard: true,
    work: 0.5,
  };
}

/** Ends an evaluation at an impossible point. A `throw` would take microseconds, and a search meets many such points. */
export const GIVE_UP = "return true;";

/** A check whose failure rejects the point. */
export function demand(...[key, test, failure]: Parameters<typeof check>): Operation {
  const throwing = check(key, test, failure);
  const code: Operation["code"] = (inputs, scope) =>
    scope.returnsEarly
      ? `if (!(${test(...inputs)})) { ${FRAME}.target = -Infinity; ${GIVE_UP} }`
      : throwing.code(inputs, scope);
  return { ...throwing, code };
}

/** The reverse step of a function of numbers. A seed of 0 adds 0, even where a partial derivative is infinite. */
export function chainRule(partial: (index: number, reversal: Reversal) => string | undefined): Operation["reverse"] {
  return (reversal) =>
    reversal.adjoints.flatMap((adjoint, index) => {
      const slope = adjoint && partial(index, reversal);
      return slope ? addTo(adjoint, `${reversal.seed} === 0 ? 0 : ${reversal.seed} * ${slope}`) : [];
    });
}

/** The first elements of an array: the array itself, if that is all of them. */
export const PREFIX = alias(
  ([array, length]) => `(${array}.length === ${length} ? ${array} : ${array}.subarray(0, ${length}))`,
  "prefix",
);
