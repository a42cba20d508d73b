import type { Warning } from "../../../shared/errors.js";
import { MAX_QUANTITIES } from "../../../shared/model/target.js";
import { variableOf } from "../../../shared/names.js";
import { sum, times } from "../terms/arithmetic.js";
import { isNode, type Term } from "../terms/term.js";
import type { Variable } from "../unroll/variables.js";

interface Output {
  name: string;
  term: Term;
}

export interface Outputs {
  names: string[];
  terms: Term[];
  warnings: Warning[];
}

/** A variable's elements. Those that are data count only if it is asked for by name. */
function elementsOf(variable: Variable, isAsked: boolean): Output[] {
  const elements = variable.terms.flatMap((term, offset) => {
    const isData = !isNode(term as Term) && variable.sampled[offset] !== undefined;
    return isData && !isAsked ? [] : { name: variable.nameAt(offset), term: term as Term };
  });
  return isAsked || elements.some(({ term }) => isNode(term)) ? elements : [];
}

/**
 * What a run estimates: the nodes that `monitor` names, or else every node that is not fixed by the data. If those are too
 * many, the largest variables are left out, the deterministic ones first.
 */
export function chooseOutputs(variables: Variable[], factors: Term[], monitor: readonly string[] = []): Outputs {
  const asked = new Set(monitor.map(variableOf));
  const found = new Map(variables.map((each) => [each.name, elementsOf(each, asked.has(each.name))]));
  if (asked.has("deviance") && !found.has("deviance"))
    found.set("deviance", [{ name: "deviance", term: times(-2, sum(factors)) }]);
  // After a mistake in a name, the run suggests another among all that there are.
  const isChosen = asked.size > 0 && [...asked].every((name) => found.has(name));
  if (isChosen) for (const name of found.keys()) if (!asked.has(name)) found.delete(name);
  const sizeOf = ({ name }: Variable): number => found.get(name)?.length ?? 0;
  const expendable = (each: Variable): number =>
    sizeOf(each) * (each.sampled.length > 0 ? 1 : MAX_QUANTITIES) * Number(sizeOf(each) > 1);
  const dropped: string[] = [];
  let total = [...found.values()].flat().length;
  for (const each of variables.toSorted((a, b) => expendable(b) - expendable(a))) {
    if (total <= MAX_QUANTITIES || asked.has(each.name)) continue;
    total -= sizeOf(each);
    found.delete(each.name);
    dropped.push(each.name);
  }
  const message =
    `A run estimates at most ${MAX_QUANTITIES} quantities, so ${dropped.join(", ")} will not be estimated. ` +
    "Nothing else is affected. Choose what to estimate with --monitor.";
  const outputs = [...found.values()].flat();
  return {
    names: outputs.map(({ name }) => name),
    terms: outputs.map(({ term }) => term),
    warnings: dropped.length > 0 && asked.size === 0 ? [{ code: "quantities-dropped", message }] : [],
  };
}
