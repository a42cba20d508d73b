import type { RuntimeName } from "../generate/library.js";
import { invoke } from "../generate/scope.js";
import { type Node, type Operation, VARYING } from "../graph/graph.js";
import { addTo } from "../graph/operations.js";
import { TRANSCENDENTAL } from "../runtime/target/work.js";
import { REAL } from "../syntax/tree.js";
import type { Context } from "./context.js";

/** A map from a coordinate and two more numbers to a value, which adds its log Jacobian to the log density. */
function withJacobian(forward: RuntimeName, slope: RuntimeName, work: number): Operation {
  return {
    code: (inputs, scope) => invoke(scope, forward, ...inputs),
    reverse: ({ seed, values, adjoints, scope }) =>
      adjoints.flatMap((adjoint, index) => addTo(adjoint, invoke(scope, slope, index, seed, ...values))),
    accumulates: true,
    mayFail: true,
    work,
  };
}

const BETWEEN = withJacobian("parameters.between", "bounds.betweenSlope", 2 * TRANSCENDENTAL);
const SHIFTED = withJacobian("parameters.shifted", "bounds.shiftedSlope", TRANSCENDENTAL);

/** Applies one of the `_jacobian` functions of numbers. */
export function transform(name: string, [u, first, second]: Node[], { graph }: Context): Node {
  const add = (operation: Operation, ...inputs: Node[]): Node => graph.add(operation, inputs, REAL, VARYING);
  if (name === "offset_multiplier_jacobian") return add(SHIFTED, u, first, second);
  if (name === "lower_upper_bound_jacobian") return add(BETWEEN, u, first, second);
  if (name === "lower_bound_jacobian") return add(BETWEEN, u, first, graph.number(Infinity, REAL));
  const negation: Operation = { code: ([x]) => `-${x}`, reverse: ({ seed, adjoints: [x] }) => addTo(x, `-${seed}`) };
  return add(BETWEEN, add(negation, u), graph.number(-Infinity, REAL), first);
}
