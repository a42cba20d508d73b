// Functions that are others under another name, or a few of them put together.
import { type Call, call, type Expression, INT, isScalar, literal, MATRIX, REAL, VECTOR } from "../syntax/tree.js";

const ALIASES: [RegExp, string][] = [
  [/^(rep|zeros|ones|one_hot)_row_vector$|^(zeros|ones|one_hot)_(?:int_)?array$/, "$1$2_vector"],
  [/^linspaced_(row_vector|array)$/, "linspaced_vector"],
  [/^to_(row_vector|array_1d)$/, "to_vector"],
  [/^to_row_vector_array$/, "to_array_2d"],
  [/^ode_(adams|bdf|ckrk)_tol$/, "ode_rk45_tol"],
  [/^ode_ckrk$/, "ode_rk45"],
  [/^(integrate_)?ode_adams$/, "$1ode_bdf"],
  [/^integrate_ode$/, "integrate_ode_rk45"],
  [/^reduce_sum_static$/, "reduce_sum"],
  [/^solve_powell(_tol)?$/, "solve_newton$1"],
  [/^algebra_solver_newton$/, "algebra_solver"],
];

/** alpha + x · beta, where x is a matrix or one row. */
function predictor(x: Expression, alpha: Expression | undefined, beta: Expression): Expression {
  const product = call("multiply", [x, beta], x.type.kind === "matrix" ? VECTOR : REAL);
  return alpha ? call("add", [alpha, product], isScalar(alpha.type) ? product.type : VECTOR) : product;
}

function withoutGlm({ name, args, type }: Call): Call | undefined {
  const plain = name.replace(/(_id)?_glm/, "");
  if (plain === name || plain === "categorical_logit_lpmf") return undefined;
  if (plain === "ordered_logistic_lpmf")
    return call(plain, [args[0], predictor(args[1], undefined, args[2]), args[3]], type);
  const at = name.endsWith("_rng") ? 0 : plain === "binomial_logit_lpmf" ? 2 : 1;
  return call(plain, args.toSpliced(at, 3, predictor(args[at], args[at + 1], args[at + 2])), type);
}

function withFactor({ name, args, type }: Call): Call | undefined {
  const match = /^(multi_normal|multi_student_t|multi_gp)(_prec)?(_lpdf|_rng)$/.exec(name);
  if (!match) return undefined;
  const [, family, precision, suffix] = match;
  const at = family === "multi_gp" ? 1 : args.length - 1;
  const covariance = precision ? call("inverse_spd", [args[at]], MATRIX) : args[at];
  return call(`${family}_cholesky${suffix}`, args.with(at, call("cholesky_decompose", [covariance], MATRIX)), type);
}

/** A vector repeated as columns, or a row vector as rows, is an outer product with ones. */
function repeatedVector({ name, args: [vector, count, cols] }: Call): Call | undefined {
  if (name !== "rep_matrix" || cols) return undefined;
  const isColumn = vector.type.kind === "vector";
  const ones = call("ones_vector", [count], { kind: isColumn ? "row_vector" : "vector" });
  return call("multiply", isColumn ? [vector, ones] : [ones, vector], MATRIX);
}

function depthOf(type: Expression["type"]): number {
  if (type.kind === "array") return 1 + depthOf(type.element);
  return type.kind === "matrix" || type.kind.endsWith("vector") ? 2 : 0;
}

export function rewrite(written: Call): Call {
  if (written.userDefined) return written;
  const { name, args, type } = written;
  if (name === "dims" && args.length === 1)
    return call(name, [...args, { ...literal(depthOf(args[0].type)), type: INT }], type);
  const alias = ALIASES.find(([pattern]) => pattern.test(name));
  if (alias) return { ...written, name: name.replace(...alias) };
  return withoutGlm(written) ?? withFactor(written) ?? repeatedVector(written) ?? written;
}

/** What `T[lower, upper]` adds to a density of the program's own, from its _lcdf and _lccdf, as in Stan. */
export function userTruncation({ name, args: [y, ...rest], truncation }: Call): Expression {
  const { lower, upper } = truncation ?? {};
  const tail = (suffix: string, at: Expression): Expression => {
    const args = [{ ...at, promoted: name.endsWith("_lpdf") ? REAL : at.type }, ...rest];
    return { ...call(name.replace(/_lp.f$/, suffix), args, REAL), userDefined: true };
  };
  const below = lower && name.endsWith("_lpmf") ? call("subtract", [lower, literal(1)], lower.type) : lower;
  const tails = [upper && tail("_lcdf", upper), below && tail(upper ? "_lcdf" : "_lccdf", below)];
  const [first, second] = tails.filter((each) => each !== undefined);
  const logMass = second ? call("log_diff_exp", [first, second], REAL) : first;
  const beyond = [
    ...(lower ? [call("logical_lt", [call("min", [y], REAL), lower], INT)] : []),
    ...(upper ? [call("logical_gt", [call("max", [y], REAL), upper], INT)] : []),
  ];
  const condition = beyond.length > 1 ? call("logical_or", beyond, INT) : beyond[0];
  const no = call("minus", [call("multiply", [call("size", [y], INT), logMass], REAL)], REAL);
  return { kind: "conditional", condition, yes: literal(-Infinity), no, type: REAL };
}
