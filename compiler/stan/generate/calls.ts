import { type Call, call, type Expression, isFlat, isScalar } from "../syntax/tree.js";
import { emitUnivariate } from "./densities.js";
import { emit, emitCondition } from "./expressions.js";
import { findFunction, findMatrixFunction } from "./library.js";
import { Loop } from "./loop.js";
import { elementwise, type Operation } from "./operations.js";
import { rewrite, userTruncation } from "./rewrites.js";
import { FRAME, invoke, quoted, type Scope, unsupported } from "./scope.js";
import { userFunction } from "./user-function.js";

function isDensity(name: string): boolean {
  return /_lp[dm]f$/.test(name);
}

function emitUserCall(each: Call, scope: Scope): string {
  const callee = userFunction(
    each.name,
    each.args.map((arg) => arg.promoted ?? arg.type),
    scope,
  );
  const codes = each.args.map((arg) => emit(arg, scope));
  const traced = scope.traced && isDensity(each.name);
  const code = traced ? invoke(scope, "trace.joint", quoted(""), callee, ...codes) : `${callee}(${codes.join(", ")})`;
  return each.truncation ? `(${code} + ${emit(userTruncation(each), scope)})` : code;
}

function emitElementwise(each: Call, operation: Operation, scope: Scope): string {
  const { name, args, type } = each;
  if (name === "logical_and" || name === "logical_or") {
    return `(${args.map((arg) => emitCondition(arg, scope)).join(name === "logical_and" ? " && " : " || ")} ? 1 : 0)`;
  }
  if (isScalar(type)) return operation(...args.map((arg) => emit(arg, scope)));
  if (isFlat(type) || type.kind === "matrix") {
    const loop = new Loop(scope);
    return loop.collect(operation(...args.map((arg) => loop.element(arg))));
  }
  const names = args.map((_, i) => `a${i}`);
  const apply = `(${names.join(", ")}) => ${operation(...names)}`;
  return invoke(scope, "values.mapNested", apply, ...args.map((arg) => emit(arg, scope)));
}

/** A vector and a row vector are held alike, so a function that must tell them apart gets them as matrices. */
function emitAsMatrix(arg: Expression, scope: Scope): string {
  const code = emit(arg, scope);
  if (arg.type.kind === "vector") return invoke(scope, "values.asColumn", code);
  return arg.type.kind === "row_vector" ? invoke(scope, "values.asRow", code) : code;
}

function emitLibraryCall(callee: string, name: string, codes: string[], scope: Scope): string {
  if (scope.counted) return invoke(scope, "work.library", quoted(name), callee, ...codes);
  if (!scope.traced) return `${callee}(${codes.join(", ")})`;
  if (!isDensity(name)) return invoke(scope, "trace.watch", quoted(name), callee, ...codes);
  return invoke(scope, "trace.densityValue", invoke(scope, "trace.joint", quoted(name), callee, ...codes));
}

/** The functions outside the matrix modules that must tell a row from a column, with the argument in question. */
export const ORIENTED = new Map([
  ["to_matrix", 0],
  ["categorical_logit_glm_lpmf", 1],
]);

function emitLibrary({ name, args, type, truncation }: Call, scope: Scope): string | undefined {
  if (truncation) return undefined;
  const [first, second] = args;
  if (name === "transpose" && isFlat(type)) return emit(first, scope);
  if (name === "multiply" && isScalar(type)) return emit(call("dot_product", args, type), scope);
  if (name === "dims") return invoke(scope, "reductions.dims", emitAsDims(first, scope), emit(second, scope));
  const matrixFunction = findMatrixFunction(name);
  const found = matrixFunction ?? findFunction(name);
  if (!found) return undefined;
  if (found.name.startsWith("ode.")) scope.module.mayGiveUp = true;
  const codes = args.map((arg, i) =>
    matrixFunction || ORIENTED.get(name) === i ? emitAsMatrix(arg, scope) : emit(arg, scope),
  );
  const code = emitLibraryCall(scope.module.use(found.name), name, codes, scope);
  if (!matrixFunction) return code;
  if (isFlat(type)) return invoke(scope, "values.flatten", code);
  return name.startsWith("quad_form") && isScalar(type) ? `${code}.values[0]` : code;
}

/** `dims` counts a vector as a matrix, inside arrays too. */
function emitAsDims(arg: Expression, scope: Scope): string {
  const { type } = arg;
  if (type.kind !== "array" || isFlat(type)) return emitAsMatrix(arg, scope);
  const item: Expression = { kind: "variable", name: "", type: type.element };
  return `${emit(arg, scope)}.map(($) => ${emitAsDims(item, scope)})`;
}

export function emitCall(written: Call, scope: Scope): string {
  const each = rewrite(written);
  if (each.userDefined) return emitUserCall(each, scope);
  if (each.name === "target") return `${FRAME}.target`;
  const operation = elementwise(each, scope);
  if (operation) return emitElementwise(each, operation, scope);
  const code = emitUnivariate(each, scope) ?? emitLibrary(each, scope);
  if (code === undefined)
    throw unsupported(scope, `the function ${written.name}${each.truncation ? ", truncated," : ""}`);
  return code;
}
