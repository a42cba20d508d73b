// The mistakes that show without the data.
import { closest } from "../../shared/data/closest.js";
import { InputError } from "../../shared/errors.js";
import { FUNCTIONS, LINKS } from "./library/functions.js";
import { MULTIVARIATE } from "./library/multivariate.js";
import { UNIVARIATE } from "./library/univariate.js";
import {
  type Call,
  everyStatement,
  expressionsIn,
  type Program,
  partsOf,
  type Sampling,
  type Statement,
} from "./syntax/tree.js";
import { OBSERVABLE } from "./unroll/sampling.js";

function unknown(what: string, name: string, known: string[]): string {
  const near = closest(name, known);
  return `the ${what} ${name} is not supported. ${near ? `Did you mean ${near}? ` : ""}docs/bugs.md lists what is`;
}

function faultInCall({ name, args }: Call): string | undefined {
  const [fewest, most] = FUNCTIONS.get(name)?.arity ?? [];
  if (fewest === undefined || most === undefined) return unknown("function", name, [...FUNCTIONS.keys()]);
  if (args.length >= fewest && args.length <= most) return undefined;
  return `${name} takes ${fewest === most ? "" : "at least "}${fewest} argument${fewest === 1 ? "" : "s"}, but has ${args.length}`;
}

function faultInSampling({ distribution, args, limits }: Sampling): string | undefined {
  const univariate = UNIVARIATE.get(distribution);
  const parameters = (univariate ?? MULTIVARIATE.get(distribution))?.parameters ?? OBSERVABLE.get(distribution);
  if (!parameters)
    return unknown(
      "distribution",
      distribution,
      [UNIVARIATE, MULTIVARIATE, OBSERVABLE].flatMap((each) => [...each.keys()]),
    );
  if (distribution === "dsum" ? args.length === 0 : args.length !== parameters.length) {
    return `${distribution} has ${args.length} argument${args.length === 1 ? "" : "s"} here, but is ${distribution}(${parameters.join(", ")})`;
  }
  return limits && (!univariate || univariate.isMixture)
    ? `${limits.sign}(,) is not supported with ${distribution}`
    : undefined;
}

function faultIn(statement: Statement): string | undefined {
  if (statement.kind === "sampling") return faultInSampling(statement);
  if (statement.kind !== "assignment" || !statement.link || LINKS.has(statement.link)) return undefined;
  return `${statement.link} cannot stand on the left. The link functions are ${[...LINKS.keys()].join(", ")}`;
}

export function checkProgram({ declarations, data, model, places }: Program): void {
  const found = [
    ...declarations.map(({ line, dims }) => ({ line, own: undefined, parts: dims.flatMap(partsOf) })),
    ...everyStatement([...data, ...model]).map((each) => ({
      line: each.line,
      own: faultIn(each),
      parts: expressionsIn(each),
    })),
  ];
  for (const { line, own, parts } of found) {
    const fault = own ?? parts.map((part) => (part.kind === "call" ? faultInCall(part) : undefined)).find(Boolean);
    if (fault) throw new InputError(`${places[line]}: ${fault}.`);
  }
}
