import { contentOf, faultOf, faultyEntry } from "./entries.js";
import type { DataOptions } from "./options.js";

const WAYS_OUT =
  "Fill it in, or give --missing drop to leave out such rows, or --missing keep to pass NaN to the model.";

/** The entry for values that have NaN in their gaps. `problem` is a sentence on the first gap. */
export function gappedEntry(values: unknown, problem: string, { missing }: DataOptions): unknown {
  if (missing === "keep") return values;
  return missing === "drop" ? faultyEntry(problem, values) : faultyEntry(`${problem} ${WAYS_OUT}`);
}

export function hasGap(value: unknown): boolean {
  return typeof value === "object" && value !== null ? Object.values(value).some(hasGap) : Number.isNaN(value);
}

/** The --missing that an entry was read under, if it has a gap to show it. */
export function missingOf(entry: unknown): DataOptions["missing"] {
  const fault = faultOf(entry);
  if (fault === undefined) return hasGap(entry) ? "keep" : undefined;
  if (contentOf(entry) !== undefined) return "drop";
  return fault.endsWith(WAYS_OUT) ? "error" : undefined;
}
