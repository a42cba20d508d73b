// Turns the parameters, the transformed parameters and the model into the graph of their log density.
import { emitCheck, emitStructure } from "../generate/declarations.js";
import { invoke, type Scope, variableName } from "../generate/scope.js";
import { VOID } from "../graph/builder.js";
import { type Node, type Operation, VARYING } from "../graph/graph.js";
import * as op from "../graph/operations.js";
import type { Graph } from "../graph/print.js";
import { TRANSCENDENTAL } from "../runtime/target/work.js";
import {
  type Constraint,
  contains,
  type Declaration,
  declarations,
  type Expression,
  everyStatement,
  INT,
  isScalar,
  literal,
  type Program,
  REAL,
  readBy,
  VECTOR,
} from "../syntax/tree.js";
import { Context, type View } from "./context.js";
import { flatCopy, lowerValue } from "./expressions.js";
import { runBody } from "./functions.js";
import { scalar } from "./scalars.js";
import { lowerBlock } from "./statements.js";
import { agreed, collect, countOf, isDense, itemOf, shifted, sized, valuesOf, viewOf } from "./storage.js";
import { logDensity } from "./sums.js";
import { transform } from "./transforms.js";
import { lowerView } from "./views.js";

/** The parameter whose layout has this name, from its numbers. */
function reshaping(layout: string): Operation {
  return {
    code: ([numbers], scope) => invoke(scope, "parameters.reshape", numbers, `${layout}.shape`),
    reverse: ({ seed, adjoints: [numbers], scope }) =>
      op.addInto(numbers, invoke(scope, "values.flatten", seed), scope),
    work: op.ALLOCATION_WORK,
  };
}

function structured(layout: string, structure: string): Operation {
  return {
    code: ([x], scope) => {
      const code = invoke(scope, "parameters.readStructured", x, layout, emitStructure(structure, scope));
      return scope.counted
        ? `(${scope.module.use("work.count")}.operations += ${2 * TRANSCENDENTAL} * ${layout}.count, ${code})`
        : code;
    },
    reverse: ({ seed, result, values: [x], adjoints: [gradient], scope }) => {
      const reverse = scope.module.use(`constrained.${structure}` as "constrained.ordered");
      return [`${invoke(scope, "bounds.addStructured", x, layout, reverse, result, seed, gradient as string)};`];
    },
    accumulates: true,
    mayFail: true,
  };
}

/** The map from a coordinate to a value, given the constraint's own numbers. */
function constrainer(
  { lower, upper, offset, multiplier }: Constraint,
  context: Context,
): [Expression[], (u: Node, ...args: Node[]) => Node] {
  if (lower?.kind === "number" && Number.isFinite(lower.value) && !upper) {
    const above = (u: Node, bound: Node): Node => {
      logDensity(context).add(u);
      const excess = scalar("exp", [u], context);
      return lower.value === 0 ? excess : scalar("add", [bound, excess], context);
    };
    return [[lower], above];
  }
  const using =
    (name: string) =>
    (u: Node, ...args: Node[]) =>
      transform(name, [u, ...args], context);
  if (lower || upper)
    return [[lower ?? literal(-Infinity), upper ?? literal(Infinity)], using("lower_upper_bound_jacobian")];
  if (offset || multiplier)
    return [[offset ?? literal(0), multiplier ?? literal(1)], using("offset_multiplier_jacobian")];
  return [[], (u) => u];
}

function lowerParameter({ type, sizes, constraint }: Declaration, layout: string, x: Node, context: Context): Node {
  const { graph } = context;
  const dims = sizes.dims.map((dim) => context.value(dim));
  if (constraint.structure) return sized(graph.add(structured(layout, constraint.structure), [x], type), dims, context);
  const first = graph.add(
    op.formula(() => `${layout}.at + 1`),
    [],
    INT,
  );
  const [args, constrain] = constrainer(constraint, context);
  const values = args.map((arg) => context.value(arg));
  if (isScalar(type)) return constrain(itemOf(x, first, REAL, context), ...values);
  const count = [isDense(type) ? countOf(dims, context) : graph.name(`${layout}.count`, INT)];
  const spread = (value: Node): View["at"] => {
    if (isScalar(value.type)) return () => value;
    const view = viewOf(isDense(value.type) ? valuesOf(value, context) : flatCopy(value, context), context);
    agreed("the variable and its bound, offset or multiplier", [count, view.dims], context);
    return view.at;
  };
  const parts = values.map(spread);
  const at = (i: Node): Node =>
    constrain(itemOf(x, shifted(first, i, context), REAL, context), ...parts.map((part) => part(i)));
  if (isDense(type)) {
    const value = collect({ dims, at }, type, context);
    if (args.length === 0) valuesOf(value, context).original = [x, first];
    return value;
  }
  return sized(graph.add(reshaping(layout), [collect({ dims: count, at }, VECTOR, context)], type), dims, context);
}

/** Checks a transformed parameter against its declaration. */
function lowerCheck({ name, type, constraint }: Declaration, context: Context): void {
  const bounds = (each: Constraint): Expression[] =>
    [each.lower ?? [], each.upper ?? [], ...(each.parts ?? []).map(bounds)].flat();
  if (bounds(constraint).length === 0 && !constraint.structure && !constraint.parts) return;
  const names = [...new Set([name, ...bounds(constraint).flatMap((bound) => context.namesIn(bound))])];
  const code: Operation["code"] = (inputs, scope) => {
    const checks = emitCheck(name, variableName(name), type, constraint, {
      ...scope,
      constants: undefined,
      counted: false,
    });
    return `${scope.module.helper("check", names.map(variableName), checks)}(${inputs.join(", ")});`;
  };
  context.graph.add(
    { code, mayFail: true, work: op.ALLOCATION_WORK },
    names.map((each) => context.read(each)),
    VOID,
  );
}

function readsTarget({ functions, transformedParameters, model }: Program): boolean {
  const statements = everyStatement([...functions.flatMap(({ body }) => body), ...transformedParameters, ...model]);
  return statements
    .flatMap(readBy)
    .some((each) => contains(each, (part) => part.kind === "call" && part.name === "target"));
}

export function lowerDensity(program: Program, scope: Scope): Graph {
  const context = new Context(scope, readsTarget(program), { value: lowerValue, view: lowerView, run: lowerBlock });
  const { graph, activation } = context;
  for (const { name, type } of declarations([...program.data, ...program.transformedData])) {
    activation.variables.set(name, graph.name(variableName(name), type));
  }
  const coordinates = graph.add(op.COORDINATES, [], VECTOR, VARYING);
  for (const [i, declaration] of declarations(program.parameters).entries()) {
    graph.place = declaration.place;
    activation.variables.set(declaration.name, lowerParameter(declaration, `layout${i}`, coordinates, context));
  }
  runBody(program.transformedParameters, context);
  for (const declaration of declarations(program.transformedParameters)) {
    graph.place = declaration.place;
    lowerCheck(declaration, context);
  }
  runBody(program.model, context);
  return { top: graph.top, coordinates };
}
