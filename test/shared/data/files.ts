import { dataNames, dataValue, type Entries } from "../../../shared/data/entries.js";
import type { DataOptions } from "../../../shared/data/options.js";
import { readData } from "../../../shared/data/read.js";
import type { DataSummary } from "../../../shared/data/summary.js";
import { summaryLines } from "../../../shared/data/summary-text.js";
import { bindModel } from "../../../shared/model/bind-model.js";
import { defineModel, normal } from "../../../shared/model/index.js";
import { densityAt } from "../../../shared/model/target.js";

export const file = (contents: string | Uint8Array, name = "dir/a.txt") => ({ name, bytes: Buffer.from(contents) });

export const valuesOf = (data: Entries) =>
  Object.fromEntries(dataNames(data).map((name) => [name, dataValue(data, name)]));

/** Reads a file and uses every name in it. */
export const use = async (contents: string | Uint8Array, options?: DataOptions, name?: string) =>
  valuesOf(await readData([file(contents, name)], options));

/** Binds a model whose log likelihood is `read(data)`, and gives that number and what a run would say that it read. */
export async function seenBy(read, contents: string | string[] | Uint8Array, options?: DataOptions) {
  const files = [contents].flat().map((text, i) => file(text, `dir/${"abc"[i]}.txt`));
  const model = defineModel({ prior: (draw) => draw("x", normal(0, 1)), logLikelihood: (_, data) => read(data) });
  const target = bindModel(model, await readData(files, options));
  const summary = target.dataSummary?.() as DataSummary;
  const value = 0 - densityAt(target, Float64Array.of(0)).potential;
  return { value, summary, lines: summaryLines(summary), hints: summary.hints };
}
