import { variableOf } from "../../names.js";
import { RESULT_VERSION } from "./codec.js";
import type { Manifest } from "./manifest.js";
import { VERSION } from "./version.js";

/** Readers take a dot for an index, and a name that ends in two underscores for a diagnostic of the sampler. */
function identifier(text: string): string {
  const plain = text.replace(/[^\p{L}\p{N}_]/gu, "_").replace(/__+$/, "_");
  return /^\p{L}/u.test(plain) ? plain : `q${plain}`.replace(/__$/, "_");
}

interface Column {
  base: string;
  indices: number[];
  /** Where the quantity stands in a draw. */
  position: number;
}

/** Stan's layout: `theta.2.1`, counted from 1, each array in one block with its first index changing fastest. */
function stanColumns(names: readonly string[], fromZero: ReadonlySet<string>): { name: string; position: number }[] {
  const arrays = new Map<string, Column[]>();
  names.forEach((name, position) => {
    const [, base, brackets] = /^(.*?)((?:\[\d+(?:, ?\d+)*\])*)$/s.exec(name) as RegExpExecArray;
    const indices = (brackets.match(/\d+/g) ?? []).map(Number);
    const key = `${indices.length} ${base}`;
    if (!arrays.has(key)) arrays.set(key, []);
    arrays.get(key)?.push({ base, indices, position });
  });

  const taken = new Set<string>();
  return [...arrays.values()].flatMap((columns) => {
    const wanted = identifier(columns[0].base);
    let base = wanted;
    for (let copy = 2; taken.has(base); copy++) base = `${wanted}_${copy}`;
    taken.add(base);
    const shift = fromZero.has(columns[0].base) || columns.some(({ indices }) => indices.includes(0)) ? 1 : 0;
    const lastFirst = (a: Column, b: Column): number =>
      a.indices.reduceRight((order, index, axis) => order || index - b.indices[axis], 0);
    return columns
      .sort(lastFirst)
      .map(({ indices, position }) => ({ name: [base, ...indices.map((index) => index + shift)].join("."), position }));
  });
}

function cell(value: number): string {
  if (Number.isFinite(value)) return String(value);
  return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
}

function rowOf(values: number[]): string {
  // JSON spells finite numbers the same, and makes no string of each.
  return values.every(Number.isFinite) ? JSON.stringify(values).slice(1, -1) : values.map(cell).join(",");
}

/**
 * Equally weighted posterior draws in Stan CSV: all as one chain, and the same cut into `count` chains of one length.
 * The draws come in the order of their tours, which are independent, so those chains are too, but for a tour at each cut.
 * `lp__` is 0, as in Stan's other non-HMC output.
 */
export function stanCsv(
  { model, settings }: Manifest,
  names: readonly string[],
  draws: readonly Float64Array[],
  count: number,
): { whole: string; chains: string[] } {
  // Where single entries of a TypeScript model's array are monitored, no index 0 may show that it counts from there.
  const entries = /\.(stan|bugs?|jags)$/i.test(model.name)
    ? []
    : (settings.monitor ?? []).filter((name) => name.endsWith("]"));
  const columns = stanColumns(names, new Set(entries.map(variableOf)));
  const rows = draws.map((draw) => rowOf([0, 0].concat(columns.map(({ position }) => draw[position]))));
  const file = (id: number, lines: string[]): string =>
    [
      `# formatVersion = ${RESULT_VERSION}`,
      `# nrst_version = ${VERSION}`,
      `# model = ${identifier(model.name.replace(/\.\w+$/, ""))}`,
      "# method = sample (Default)",
      "#   sample",
      `#     num_samples = ${lines.length}`,
      "#     num_warmup = 0",
      "#     save_warmup = 0",
      "#     thin = 1",
      "#     algorithm = fixed_param",
      `# id = ${id}`,
      "# random",
      `#   seed = ${settings.seed}`,
      ["lp__", "accept_stat__", ...columns.map(({ name }) => name)].join(","),
      ...lines,
      "",
    ].join("\n");
  const length = Math.floor(rows.length / count);
  const chains = Array.from({ length: count }, (_, k) => file(k + 1, rows.slice(k * length, (k + 1) * length)));
  return { whole: file(1, rows), chains };
}
