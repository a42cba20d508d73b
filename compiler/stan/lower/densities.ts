// Distributions of one number. A vectorized statement becomes a loop over rows, so that the two are treated alike:
// each term is worked out only as often as its arguments change.
import { type Family, findFamily, TAIL_WORK } from "../generate/densities.js";
import { findSum } from "../generate/library.js";
import { invoke } from "../generate/scope.js";
import { VOID } from "../graph/builder.js";
import { type Block, type Counter, type Node, type Operation, VARYING } from "../graph/graph.js";
import * as op from "../graph/operations.js";
import { SUMMED } from "../runtime/distributions/sums.js";
import { ANY, minusLog } from "../runtime/distributions/univariate.js";
import { type Call, type Expression, isScalar, literal, REAL, VECTOR } from "../syntax/tree.js";
import type { Context } from "./context.js";
import { poolRows } from "./pooling.js";
import { scalar } from "./scalars.js";
import { agreed, loopOver, span } from "./storage.js";
import { type Sum, sumInLoops, sumInPlace } from "./sums.js";
import { addTerm, checkArgument, sumOverRows } from "./terms.js";

type Arguments = Map<string, Node>;

/** The values that a node takes in the present loop, as an array. */
function gathered(node: Node, { index, from, count }: Counter, context: Context): () => Node {
  const { graph } = context;
  const { block } = graph;
  const [storage, position] = node.inputs;
  const isWhole = node.operation === op.ELEMENT && position === index && from.name === "1" && storage.block !== block;
  if (isWhole && !(storage.root && block.writes.has(storage.root)))
    return () => graph.add(op.PREFIX, [storage, count], storage.type);
  const buffer = graph.within(block.parent as Block, () => graph.add(op.BUFFER, [count], VECTOR));
  graph.add(op.FILL_ELEMENT, [buffer, from.name === "1" ? index : span(from, index, context), node], VOID);
  return () => buffer;
}

/** Leaves a costly term to a function of whole vectors, which is called after the loop. Says whether it could. */
function defer(family: Family, key: string, inputs: Node[], sum: Sum, context: Context): boolean {
  const { graph } = context;
  const { counter } = graph.block;
  const kernel = (SUMMED as Record<string, string>)[family.name] === key && findSum(family.name);
  const last = inputs[inputs.length - 1];
  if (!kernel || !counter || !sum.isDeferrable || last.block !== graph.block || last.level < VARYING) return false;
  const columns = inputs.map((input) =>
    input.block === graph.block ? gathered(input, counter, context) : () => input,
  );
  graph.afterLoop(() =>
    sum.add(
      sumOverRows(
        kernel.name,
        columns.map((column) => column()),
        context,
      ),
    ),
  );
  return true;
}

/** A function of the family and some numbers, whose slope takes a position among those numbers and the result. */
function area(name: "logTail" | "truncation", family: Family, ...leading: boolean[]): Operation {
  return {
    key: `${name} ${family.name} ${leading}`,
    code: (args, scope) => invoke(scope, `univariate.${name}`, family.code, ...leading, ...args),
    reverse: op.chainRule((index, { values, result, scope }) =>
      invoke(scope, `univariate.${name}Slope`, family.code, index, result, ...leading, ...values),
    ),
    mayFail: true,
    work: TAIL_WORK,
  };
}

const INDICATOR = op.formula((y, lower, upper) => `(${y} >= ${lower} && ${y} <= ${upper} ? 0 : -Infinity)`);

function addRow(family: Family, args: Arguments, sum: Sum, context: Context): void {
  const { graph } = context;
  const { value, parameters, suffix } = family;
  const pick = (...names: string[]): Node[] => names.map((name) => args.get(name) as Node);
  const isTail = suffix.endsWith("cdf");
  const pooled = isTail || args.has(" lower") ? undefined : poolRows(family, args, sum, context);
  for (const name of ["y", ...parameters].filter((each) => each !== pooled?.argument)) {
    checkArgument(family, name, isTail && name === "y" ? ANY : value.domains[name], pick(name)[0], context);
  }
  if (isTail) sum.add(graph.add(area("logTail", family, suffix === "lccdf"), pick("y", ...parameters), REAL));
  for (const [key, term] of isTail ? [] : Object.entries(value.terms)) {
    if (key === pooled?.key) continue;
    const inputs = pick(...key.split(" ").filter(Boolean));
    if ((term === minusLog && sum.divide?.(inputs[0])) || defer(family, key, inputs, sum, context)) continue;
    sum.add(addTerm(family, key, inputs, context));
  }
  if (!args.has(" lower")) return;
  sum.add(graph.add(area("truncation", family), pick(" lower", " upper", ...parameters), REAL));
  sum.add(graph.add(INDICATOR, pick("y", " lower", " upper"), REAL));
}

/** Adds the terms of a log density or a log tail area to a sum. */
export function addDensity({ args, truncation }: Call, family: Family, sum: Sum, context: Context): void {
  const named = ["y", ...family.parameters].map((name, i): [string, Expression] => [name, args[i]]);
  // The spaces keep these apart from the names of parameters.
  if (truncation)
    named.push([" lower", truncation.lower ?? literal(-Infinity)], [" upper", truncation.upper ?? literal(Infinity)]);
  const operands = named.map(([, arg]) => (isScalar(arg.type) ? context.value(arg) : context.view(arg)));
  const row = (i?: Node): void => {
    const nodes = operands.map((each) => ("at" in each ? each.at(i as Node) : each));
    addRow(family, new Map(named.map(([name], k) => [name, nodes[k]])), sum, context);
  };
  const sizes = operands.flatMap((each) => ("at" in each ? [each.dims] : []));
  if (sizes.length === 0) row();
  else loopOver(agreed("two containers", sizes, context), sum.writes, context, row);
}

/** The value of a call, if it is a density or a tail area of a distribution of one number. */
export function lowerUnivariate(call: Call, context: Context): Node | undefined {
  const family = findFamily(call, context.scope);
  if (!family || family.suffix === "rng") return undefined;
  const summed = call.args.every(({ type }) => isScalar(type)) ? sumInPlace : sumInLoops;
  const total = summed(context, (sum) => addDensity(call, family, sum, context));
  return family.suffix === "cdf" ? scalar("exp", [total], context) : total;
}
