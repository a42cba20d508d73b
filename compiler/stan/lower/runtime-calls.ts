// How operations call the runtime's functions, forwards and in reverse.
import type { RuntimeName } from "../generate/library.js";
import { invoke, quoted, type Scope } from "../generate/scope.js";
import type { Node, Operation, Reversal } from "../graph/graph.js";
import { isScalar } from "../syntax/tree.js";

/** One statement that hands the adjoints to a function of the runtime. That of a number goes in an array of one. */
export function withBoxes(
  { adjoints, scope }: Reversal,
  inputs: Node[],
  statement: (adjoints: string[]) => string,
): string {
  const boxed = adjoints.flatMap((adjoint, i) => (adjoint && isScalar(inputs[i].type) ? [i] : []));
  return [
    "{",
    ...boxed.map((i) => `const box${i} = ${invoke(scope, "values.filled", 1, 0)};`),
    statement(adjoints.map((adjoint, i) => (boxed.includes(i) ? `box${i}` : String(adjoint)))),
    ...boxed.map((i) => `${adjoints[i]} += box${i}[0];`),
    "}",
  ].join(" ");
}

export function countedCall(name: string, callee: RuntimeName, args: string[], scope: Scope): string {
  return scope.counted
    ? invoke(scope, "work.library", quoted(name), scope.module.use(callee), ...args)
    : invoke(scope, callee, ...args);
}

/** The reverse step of a density that adds to adjoints itself, when `call` gives it a seed and those. */
export function selfReversing(
  inputs: Node[],
  call: (reversal: Reversal, adjoints: string[]) => string,
): Partial<Operation> {
  return {
    reverse: (reversal) => [
      withBoxes(reversal, inputs, (adjoints) => `if (${reversal.seed} !== 0) ${call(reversal, adjoints)};`),
    ],
    atOnce: (reversal) => [
      `let ${reversal.result} = 0;`,
      withBoxes(reversal, inputs, (adjoints) => `${reversal.result} = ${call(reversal, adjoints)};`),
    ],
  };
}
