import type { DataRole, Dimension } from "../runtime/target/data-role.js";
import {
  contains,
  type Declaration,
  declarations,
  type Expression,
  everyStatement,
  type Program,
  readBy,
} from "../syntax/tree.js";

const nameOf = (expression: Expression | undefined): string | undefined =>
  expression?.kind === "variable" ? expression.name : undefined;

/** The variable under any number of indices, and those indices in the order of its dimensions. */
function unfold(expression: Expression): { name?: string; indices: (Expression | undefined)[] } {
  if (expression.kind !== "index") return { name: nameOf(expression), indices: [] };
  const { name, indices } = unfold(expression.base);
  // After a range or a list of positions, the next bracket indexes the same dimension again.
  if (indices.some((index) => index?.type.kind !== "int")) return { indices: [] };
  return { name, indices: [...indices, ...expression.indices.map((index) => ("at" in index ? index.at : undefined))] };
}

/** For each variable `g` in `a[g]` or `a[g[n]]`: the dimensions that it indexes. */
function indexedDimensions(program: Program): Map<string, Dimension[]> {
  const { transformedData, transformedParameters, model, generatedQuantities } = program;
  const found = new Map<string, Dimension[]>();
  const note = (part: Expression): boolean => {
    const { name, indices } = unfold(part);
    for (const [dimension, index] of indices.entries()) {
      const by = index && unfold(index).name;
      if (name && by) found.set(by, [...(found.get(by) ?? []), [name, dimension]]);
    }
    return false;
  };
  const statements = everyStatement([...transformedData, ...transformedParameters, ...model, ...generatedQuantities]);
  for (const expression of statements.flatMap(readBy)) contains(expression, note);
  return found;
}

/** The dimensions whose declared size is that name. */
function sizedBy(size: string, among: Declaration[]): Dimension[] {
  return among.flatMap(({ name, sizes }) =>
    sizes.dims.flatMap((dim, k): Dimension[] => (nameOf(dim) === size ? [[name, k]] : [])),
  );
}

/** What the declarations say of each data variable, from which a table can stand in for Stan's layout. */
export function dataRoles(program: Program): DataRole[] {
  const { transformedData, parameters, transformedParameters, generatedQuantities } = program;
  const data = declarations(program.data);
  const reported = declarations([...parameters, ...transformedParameters, ...generatedQuantities]);
  const all = new Map([...data, ...declarations(transformedData), ...reported].map((each) => [each.name, each]));
  const indexed = indexedDimensions(program);
  return data.map(({ name, sizes, constraint: { lower, upper } }) => {
    const indexes = indexed.get(name) ?? [];
    const startsAtOne = lower ? lower.kind === "number" && lower.value === 1 : nameOf(upper) !== undefined;
    if (sizes.leaf !== "int") return { name, sizes: [] };
    if (sizes.dims.length === 0) return { name, sizes: sizedBy(name, data) };
    if (!startsAtOne && indexes.length === 0) return { name, sizes: [] };
    const limits = [upper, ...indexes.map(([variable, k]) => all.get(variable)?.sizes.dims[k])];
    const counts = [...new Set(limits.flatMap((limit) => nameOf(limit) ?? []))];
    const own = indexes.filter(([variable]) => reported.some((each) => each.name === variable));
    const labels = [...own, ...counts.flatMap((count) => sizedBy(count, reported))];
    return { name, sizes: [], index: { indexes, counts, labels } };
  });
}
