import { hasEffects } from "../generate/expressions.js";
import { invoke } from "../generate/scope.js";
import { CONSTANT, type Node, type Operation } from "../graph/graph.js";
import { type Call, call, type Expression, isFlat, isScalar, literal, REAL } from "../syntax/tree.js";
import type { Context } from "./context.js";
import { countedCall, selfReversing } from "./runtime-calls.js";

/** Data, times a number or a vector that may vary. */
interface Term {
  predictor: Expression;
  coefficient: Expression;
}

function scaled(terms: Term[] | undefined, factor: Expression): Term[] | undefined {
  return terms?.map(({ predictor, coefficient }) => ({
    predictor,
    coefficient: call("multiply", [factor, coefficient], coefficient.type),
  }));
}

/** The expression as a sum of such terms, if it is one. */
function linearTerms(expression: Expression, context: Context): Term[] | undefined {
  if (isScalar(expression.type)) return [{ predictor: literal(1), coefficient: expression }];
  if (context.levelOf(expression) === CONSTANT) return [{ predictor: expression, coefficient: literal(1) }];
  if (expression.kind !== "call" || expression.userDefined) return undefined;
  const [left, right] = expression.args;
  if (expression.name === "add" || expression.name === "subtract") {
    const [first, second] = [linearTerms(left, context), linearTerms(right, context)];
    const signed = expression.name === "add" ? second : scaled(second, literal(-1));
    return first && signed && [...first, ...signed];
  }
  if (expression.name !== "multiply") return undefined;
  if (isScalar(left.type)) return scaled(linearTerms(right, context), left);
  if (isScalar(right.type)) return scaled(linearTerms(left, context), right);
  const isData = left.type.kind === "matrix" && context.levelOf(left) === CONSTANT;
  return isData ? [{ predictor: left, coefficient: right }] : undefined;
}

const DESIGN: Operation = {
  key: "design",
  code: (columns, scope) => invoke(scope, "regression.design", ...columns),
  mayFail: true,
};

/** The design, the list of coefficients and the scale. */
function grouped([design, ...rest]: string[]): string[] {
  return [design, `[${rest.slice(0, -1).join(", ")}]`, rest[rest.length - 1]];
}

/** `y ~ normal(a + X * b, sigma)` and its like, where y and the predictors are data. */
export function lowerRegression(
  { name, args: [y, mu, sigma], truncation, userDefined }: Call,
  context: Context,
): Node | undefined {
  if (name !== "normal_lpdf" || userDefined || truncation || !isFlat(y.type) || context.levelOf(y) !== CONSTANT)
    return undefined;
  const terms = isScalar(sigma.type) && !hasEffects(mu) ? linearTerms(mu, context) : undefined;
  if (!terms) return undefined;
  const { graph } = context;
  const columns = [y, ...terms.map(({ predictor }) => predictor)].map((each) => context.value(each));
  const numbers = [literal(-1), ...terms.map(({ coefficient }) => coefficient), sigma].map((each) =>
    context.value(each),
  );
  const inputs = [graph.add(DESIGN, columns, { kind: "tuple", parts: [] }), ...numbers];
  const operation: Operation = {
    key: "regression",
    code: (names, scope) => countedCall("regression", "regression.logDensity", grouped(names), scope),
    ...selfReversing(inputs, ({ seed, values, scope }, adjoints) =>
      invoke(scope, "regression.logDensity", ...grouped(values), seed, ...grouped(adjoints).slice(1)),
    ),
    mayFail: true,
    allocates: true,
  };
  return graph.add(operation, inputs, REAL);
}
