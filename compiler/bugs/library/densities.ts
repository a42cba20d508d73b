// The distributions as functions: densities, distribution functions and quantiles.
import type { Family } from "../../../shared/model/families/family.js";
import { apply, exp, plus, sum, times } from "../terms/arithmetic.js";
import { quantileOf } from "../terms/draws.js";
import { familyOf, logDensity, logTail } from "../terms/laws.js";
import { isNode, refuse, sharedNode, type Term } from "../terms/term.js";
import { elementwise, type LibraryFunction, whole } from "./function.js";
import { MULTIVARIATE } from "./multivariate.js";
import { type Mapped, UNIVARIATE } from "./univariate.js";
import { itemsOf, scalarOf, type Value } from "./values.js";

function quantile({ family, params, map }: Mapped, chance: Term): Term {
  const args = [chance, ...params];
  const value =
    family === "normal"
      ? plus(params[0], times(params[1], apply("inv_Phi", chance)))
      : args.some(isNode)
        ? sharedNode(`quantile:${family}`, args)
        : quantileOf(familyOf(family) as Family)(...(args as [number]));
  return map ? map.from(value) : value;
}

/** `dnorm`, `pnorm`, `qnorm` and `logdensity.norm`, and the same for the others. */
export function ofDistributions(): Record<string, LibraryFunction> {
  const functions: Record<string, LibraryFunction> = {};
  for (const [name, { parameters, isMixture, law }] of UNIVARIATE) {
    if (isMixture || !name.startsWith("d") || name === "dflat") continue;
    const add = (called: string, each: (law: Mapped, y: Term) => Term): void => {
      const count = parameters.length + 1;
      const at = (y: Term, ...args: Value[]): Term => each(law(args as never, undefined as never), y);
      functions[called] = name === "dcat" ? whole((y, p) => at(scalarOf(y, "the value"), p)) : elementwise(at, count);
    };
    const logAt = (each: Mapped, y: Term): Term =>
      each.map ? plus(logDensity(each, each.map.to(y)), each.map.logSlope(y)) : logDensity(each, y);
    add(`logdensity.${name.slice(1)}`, logAt);
    add(name, (each, y) => exp(logAt(each, y)));
    if (name === "dcat" || name === "dhyper") continue;
    add(`p${name.slice(1)}`, (each, y) => exp(logTail(each, false, each.map?.to(y) ?? y)));
    add(`q${name.slice(1)}`, quantile);
  }
  return functions;
}

/** `logdensity.mnorm` and the like. */
export function ofMultivariates(): Record<string, LibraryFunction> {
  const entries = [...MULTIVARIATE].map(([name, { parameters, define }]): [string, LibraryFunction] => {
    const logAt = ([value, ...args]: Value[]): Term => {
      const items = itemsOf(value);
      if (items.length !== itemsOf(args[0]).length) refuse("the value and the first parameter differ in size");
      const terms: Term[] = [];
      define(args, {
        given: (k) =>
          isNode(items[k])
            ? refuse(`the density of ${name} needs a value that follows from the data`)
            : (items[k] as number),
        element(k, law) {
          terms.push(logDensity(law, items[k]));
          return items[k];
        },
        hidden: undefined as never,
        observe: (term) => terms.push(term),
      });
      return sum(terms);
    };
    return [`logdensity.${name.slice(1)}`, { arity: [parameters.length + 1, parameters.length + 1], apply: logAt }];
  });
  return Object.fromEntries(entries);
}
