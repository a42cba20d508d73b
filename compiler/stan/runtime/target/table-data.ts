/** Lets one ordinary table serve a Stan program: text as an index, and the sizes that follow from it. */
import { contentOf, dataTables, dataValue } from "../../../../shared/data/entries.js";
import { codeLevels, labelsIn } from "../../../../shared/data/levels.js";
import { usageOf } from "../../../../shared/data/usage.js";
import { show } from "../../../../shared/model/distributions/faults.js";
import type { Data } from "../../../../shared/model/target.js";
import { fail } from "../core/frame.js";
import type { DataRole, Dimension } from "./data-role.js";

type Index = Required<DataRole>;

/** An entry as it is, with no record of its use and no error for a gap. */
const peek = (data: Data, name: string): unknown => (Object.hasOwn(data, name) ? contentOf(data[name]) : undefined);

function textIndices(data: Data, roles: readonly DataRole[]): Index[] {
  return roles.filter((role): role is Index => role.index !== undefined && labelsIn(peek(data, role.name)).size > 0);
}

/**
 * Whether two text columns name the same things, as the home and the away team do. That they have one size does not
 * settle it, for the rows and the columns of a Latin square have too; then a shared label does, or room for all labels.
 */
function shareLevels(data: Data, a: Index, b: Index): boolean {
  if (a.index.indexes.some((own) => b.index.indexes.some((other) => own.join() === other.join()))) return true;
  const count = a.index.counts.find((each) => b.index.counts.includes(each));
  if (count === undefined) return false;
  const [first, second] = [a, b].map(({ name }) => labelsIn(peek(data, name)));
  return [...first].some((label) => second.has(label)) || [peek(data, count)].flat()[0] === first.size + second.size;
}

/** The text columns that get their codes together with this one. */
function groupOf(data: Data, index: Index, indices: Index[]): string[] {
  const group = new Set([index]);
  for (const member of group)
    for (const other of indices) if (!group.has(other) && shareLevels(data, member, other)) group.add(other);
  return [...group].map(({ name }) => name);
}

/** Data with one value for each level must be in the order of the codes. A table that has the labels can show that. */
function checkOrder(data: Data, index: Index, levels: string[], roles: readonly DataRole[]): void {
  const bySize = roles.filter(({ name }) => index.index.counts.includes(name)).flatMap(({ sizes }) => sizes);
  const byUse = index.index.indexes.filter(([variable]) => roles.some(({ name }) => name === variable));
  for (const [variable] of [...bySize, ...byUse]) {
    const table = dataTables(data).find(({ columns }) => columns.includes(variable));
    const key = table?.columns.find((column) => {
      const labels = labelsIn(peek(data, column));
      return labels.size === table.rows && levels.every((level) => labels.has(level));
    });
    const labels = key === undefined ? undefined : (peek(data, key) as string[]);
    if (!labels) {
      usageOf(data)?.hints.add(`${show(variable)} is taken to be in the order of the levels of ${show(index.name)}.`);
    } else if (levels.some((level, i) => level !== labels[i])) {
      const order = `${levels.slice(0, 3).map(show).join(", ")}, …`;
      fail(
        `${show(index.name)} is coded in sorted order (${order}), but ${show(variable)} is in the order of ${show(key)} ` +
          `in ${table?.file}. Keep the rows of that table whose ${show(key)} is in use, and sort them by it`,
      );
    }
  }
}

/** The value under a name, with codes in place of text if the program takes it as an index. */
export function withCodes(data: Data, name: string, roles: readonly DataRole[]): unknown {
  const value = dataValue(data, name);
  if (!roles.some((role) => role.name === name && role.index)) return value;
  const indices = textIndices(data, roles);
  const index = indices.find((each) => each.name === name);
  if (!index) return value;
  const group = groupOf(data, index, indices);
  const { levels, code } = codeLevels(data, group);
  checkOrder(data, index, levels, roles);
  const rivals = indices.filter((other) => !group.includes(other.name)).flatMap((other) => other.index.labels);
  const isOwn = (dimension: Dimension): boolean =>
    index.index.indexes.some((own) => own.join() === dimension.join()) ||
    !rivals.some((other) => other.join() === dimension.join());
  const labels = usageOf(data)?.labels;
  for (const [variable, k] of index.index.labels.filter(isOwn)) {
    const columns = labels?.get(variable) ?? [];
    columns[k] ??= name;
    labels?.set(
      variable,
      Array.from(columns, (column) => column ?? null),
    );
  }
  return code(value);
}

function lengthAlong(value: unknown, dimension: number): number | undefined {
  if (!Array.isArray(value)) return undefined;
  return dimension === 0 ? value.length : lengthAlong(value[0], dimension - 1);
}

/** A size that the data lack: the rows of a table, the columns of a matrix, or the levels of an index. */
export function impliedSize(data: Data, { name, sizes }: DataRole, roles: readonly DataRole[]): number | undefined {
  const found = new Map<number, string>();
  for (const [variable, k] of sizes) {
    const table = dataTables(data).find(({ columns }) => columns.includes(variable));
    const length = k === 0 ? table?.rows : table && lengthAlong(dataValue(data, variable), k);
    if (length !== undefined) found.set(length, `${show(variable)} has ${length} ${k === 0 ? "rows" : "columns"}`);
  }
  const indices = textIndices(data, roles);
  const groups = indices
    .filter(({ index }) => index.counts.includes(name))
    .map((index) => groupOf(data, index, indices));
  for (const group of groups) {
    const { length } = codeLevels(data, group).levels;
    found.set(length, `${show(group[0])} has ${length} levels`);
  }
  const other = groups.find((group) => !group.includes(groups[0][0]));
  const doubt = other
    ? `${show(groups[0][0])} and ${show(other[0])} share no level`
    : [...found.values()].join(", but ");
  if (other || found.size > 1)
    fail(`the data have no "${name}", and its value is in doubt: ${doubt}. Give it with --set ${name}=…`);
  const [size] = found.keys();
  if (size !== undefined) usageOf(data)?.sizes.set(name, size);
  return size;
}

/** How to supply a size that only an index of numbers has. Their greatest need not be the last that there is. */
export function adviceOnCount(data: Data, name: string, roles: readonly DataRole[]): string | undefined {
  const index = roles.find((role) => role.index?.counts.includes(name) && Array.isArray(peek(data, role.name)));
  if (!index) return undefined;
  const most = [peek(data, index.name)]
    .flat(Infinity)
    .reduce<number>((all, each) => Math.max(all, Number(each) || 0), 0);
  return `${show(index.name)} goes up to ${most}: if that is all, give --set ${name}=${most}. Or have its values coded from 1, with --text ${index.name}.`;
}
