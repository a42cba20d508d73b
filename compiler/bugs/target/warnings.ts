// What can be seen in a program, with its data, that makes its evidence mean less than it seems to.
import type { Warning } from "../../../shared/errors.js";
import { variableOf } from "../../../shared/names.js";
import type { Posterior } from "../graph/posterior.js";
import { type Expression, everyStatement, expressionsIn, type Program, type Sampling } from "../syntax/tree.js";
import type { Unrolled } from "../unroll/program.js";
import type { Variable } from "../unroll/variables.js";

/** The value that each trick observes, by its distribution. */
const TRICKS = new Map([
  ["dpois", 0],
  ["dbern", 1],
  ["dbin", 1],
]);
const DUMMY_NAME = /zero|^ones?(\b|[_A-Z\d])|dummy/i;
/** This many real observations are seldom all the same. */
const MANY_EQUAL = 5;

/** Whether a variable's values look made up, to bring a likelihood of the user's own into the model. */
function isTrick(
  variable: Variable,
  { distribution, args: [first] }: Sampling,
  { variables, isComputed }: Unrolled,
): boolean {
  const values = variable.terms.filter((_, offset) => variable.sampled[offset]);
  if (!TRICKS.has(distribution) || !values.every((value) => value === TRICKS.get(distribution))) return false;
  if (isComputed(variable.name) || variable.assigned.length > 0 || DUMMY_NAME.test(variable.name)) return true;
  // The trick's argument is a formula with its constant added or divided last, and no link function.
  const source = first.kind === "reference" && variables.find(({ name }) => name === first.name)?.instances[0].relation;
  const formula = source && source.kind === "assignment" && !source.link ? source.value : first;
  return values.length >= MANY_EQUAL && formula.kind === "call" && /^([-+/]|negate)$/.test(formula.name);
}

/** Whether it is like `1:n-1`, which WinBUGS and JAGS read differently. */
function isOpenRange(part: Expression): boolean {
  const [first] = part.kind === "call" && /^[-+*/]$/.test(part.name) ? part.args : [];
  return first?.kind === "call" && first.name === ":" && !first.isParenthesized;
}

export function warningsOf(program: Program, unrolled: Unrolled, posterior: Posterior): Warning[] {
  const { graph, variables } = unrolled;
  const warnings: Warning[] = [];
  const warn = (code: string, message: string): void => void warnings.push({ code, message });
  if (posterior.improper.length > 0) {
    const names = [...new Set(posterior.improper.map(variableOf))].join(", ");
    warn(
      "flat-prior",
      `The log evidence has no meaning: the prior of ${names} is flat and improper. Give proper priors before you compare models.`,
    );
  }
  for (const variable of variables) {
    const relations = new Set(variable.instances.map(({ relation }) => relation));
    for (const relation of [...relations].filter((each) => each.kind === "sampling")) {
      const place = program.places[relation.line];
      if (isTrick(variable, relation, unrolled)) {
        warn(
          "likelihood-trick",
          `${place} looks like the ${relation.distribution === "dpois" ? "zeros" : "ones"} trick. If so, the log evidence is ` +
            "off by the trick's constant for each such node, and by whatever the formula leaves out. The posterior is not affected.",
        );
      }
      if (graph.censoredPriors.has(relation)) {
        warn(
          "unnormalized-prior",
          `${place}: as in WinBUGS, I(,) observes that ${variable.name} is within its limits, and the log evidence includes ` +
            "the chance of that. For a truncated prior, write T(,).",
        );
      }
    }
  }
  for (const statement of everyStatement([...program.data, ...program.model])) {
    if (!expressionsIn(statement).some(isOpenRange)) continue;
    warn(
      "ambiguous-range",
      `${program.places[statement.line]}: a:b-1 is read as (a:b)-1, as in JAGS 4 and R, but WinBUGS reads it as a:(b-1). ` +
        "Add the parentheses that you mean.",
    );
  }
  return warnings;
}
