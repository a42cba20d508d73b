import { type Call, call, type Expression, isFlat, isScalar, literal } from "../syntax/tree.js";
import { cached, emit, hasEffects, isConstant, uncached } from "./expressions.js";
import { invoke, quoted, type Scope } from "./scope.js";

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
function linearTerms(expression: Expression, scope: Scope): Term[] | undefined {
  if (isScalar(expression.type)) return [{ predictor: literal(1), coefficient: expression }];
  if (isConstant(expression, scope)) return [{ predictor: expression, coefficient: literal(1) }];
  if (expression.kind !== "call" || expression.userDefined) return undefined;
  const [left, right] = expression.args;
  if (expression.name === "add" || expression.name === "subtract") {
    const [first, second] = [linearTerms(left, scope), linearTerms(right, scope)];
    const signed = expression.name === "add" ? second : scaled(second, literal(-1));
    return first && signed && [...first, ...signed];
  }
  if (expression.name !== "multiply") return undefined;
  if (isScalar(left.type)) return scaled(linearTerms(right, scope), left);
  if (isScalar(right.type)) return scaled(linearTerms(left, scope), right);
  return left.type.kind === "matrix" && isConstant(left, scope) ? [{ predictor: left, coefficient: right }] : undefined;
}

/** `y ~ normal(a + X * b, sigma)` and its like, where y and the predictors are data. */
export function emitRegression({ name, args: [y, mu, sigma], truncation }: Call, scope: Scope): string | undefined {
  if (name !== "normal_lpdf" || truncation || !isFlat(y.type) || !isConstant(y, scope)) return undefined;
  const terms = isScalar(sigma.type) && !hasEffects(mu) ? linearTerms(mu, scope) : undefined;
  if (!terms) return undefined;
  const columns = [y, ...terms.map(({ predictor }) => predictor)].map((each) => emit(each, uncached(scope)));
  const coefficients = ["-1", ...terms.map(({ coefficient }) => emit(coefficient, scope))];
  const design = cached(invoke(scope, "regression.design", ...columns), scope);
  const codes = [design, `[${coefficients.join(", ")}]`, emit(sigma, scope)];
  if (!scope.counted) return invoke(scope, "regression.logDensity", ...codes);
  return invoke(scope, "work.library", quoted("regression"), scope.module.use("regression.logDensity"), ...codes);
}
