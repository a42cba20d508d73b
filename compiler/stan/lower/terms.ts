// The checks and the terms of a distribution of one number, as nodes.
import { argumentCheck, type Family, termWork } from "../generate/densities.js";
import type { RuntimeName } from "../generate/library.js";
import { invoke, quoted, type Scope } from "../generate/scope.js";
import { VOID } from "../graph/builder.js";
import type { Node, Operation } from "../graph/graph.js";
import * as op from "../graph/operations.js";
import { type ArgumentRange, minusLog } from "../runtime/distributions/univariate.js";
import { REAL } from "../syntax/tree.js";
import type { Context } from "./context.js";
import { addRemembering, remembered } from "./scalars.js";

/** The work of one row in a sum over whole vectors. */
const ROW_WORK = 10;
/** Up to this work, a term is quicker to work out than to remember. */
const CHEAP = 3;

/** Their terms can be worked out for any numbers, legal or not, so they may be moved ahead of a check or a branch. */
const ELEMENTARY = /^((std_|log)?normal|cauchy|(double_)?exponential|logistic|bernoulli(_logit)?|poisson(_log)?)$/;

export function checkArgument(
  { name: label }: Family,
  name: string,
  range: ArgumentRange,
  value: Node,
  { graph }: Context,
): void {
  const { test, failure } = argumentCheck(label, name, range);
  graph.add(
    op.demand(`${label} ${name} ${range.text}`, test, ([x], scope) => failure(x, scope)),
    [value],
    VOID,
  );
}

export function addTerm(family: Family, key: string, inputs: Node[], context: Context): Node {
  const names = key.split(" ");
  const work = termWork(family, key);
  const make = (remembers: boolean): Operation => {
    const apply = (path: string, args: string[], scope: Scope): string => {
      const compute = scope.module.constant("term", `${family.code}.${path}`);
      return remembers ? remembered(compute, args[0], scope) : `${compute}(${args.join(", ")})`;
    };
    return {
      key: `${family.name} ${key}`,
      code: (args, scope) => apply(`terms[${quoted(key)}]`, args, scope),
      reverse: op.chainRule((index, { values, scope }) => {
        if (family.value.terms[key] === minusLog) return `(-1 / ${values[0]})`;
        return (
          family.value.slopes?.[key]?.[names[index]] && apply(`slopes[${quoted(key)}].${names[index]}`, values, scope)
        );
      }),
      work,
      ...(!ELEMENTARY.test(family.name) && { mayFail: true }),
      ...(work <= CHEAP && inputs.length > 0 && { isCheap: true }),
    };
  };
  return addRemembering(make, inputs, REAL, context);
}

/** The sum of a term over whole vectors, of which the last depends on parameters: see runtime/distributions/sums.ts. */
export function sumOverRows(kernel: RuntimeName, columns: Node[], { graph }: Context): Node {
  const operation: Operation = {
    code: (args, scope, slopes) => {
      const code = invoke(scope, kernel, ...args, ...(slopes ? [slopes] : []));
      return scope.counted
        ? `(${scope.module.use("work.count")}.operations += ${ROW_WORK} * ${args.at(-1)}.length, ${code})`
        : code;
    },
    prepare: (args, scope) => invoke(scope, "pool.take", `${args.at(-1)}.length`),
    reverse: ({ seed, adjoints, prepared, scope }) => [
      `${invoke(scope, "adjoints.addScaled", adjoints.at(-1) as string, seed, prepared)};`,
    ],
    allocates: true,
  };
  return graph.add(operation, columns, REAL);
}
