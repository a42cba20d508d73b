import { closest } from "../../../../shared/data/closest.js";
import { dataNames, dataTables } from "../../../../shared/data/entries.js";
import { InputError } from "../../../../shared/errors.js";
import { show } from "../../../../shared/model/distributions/faults.js";
import type { Data } from "../../../../shared/model/target.js";
import { fail } from "../core/frame.js";
import { checkSize } from "../core/pool.js";
import { declare, Matrix, type Shape, type Value } from "../core/values.js";
import type { DataRole } from "./data-role.js";
import { adviceOnCount, impliedSize, withCodes } from "./table-data.js";

const MOST_NAMES = 30;
const TEXT_ADVICE = ". Code text as numbers or, to have it coded from 1, declare it as an array of int<lower=1>";

/** Only a fault in the data file itself already names its place. */
export class DataFileError extends InputError {}

function fromFile<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new DataFileError(error.message) : error;
  }
}

function missing(data: Data, name: string, advice: string): never {
  const names = dataNames(data);
  if (names.length === 0) fail(`"${name}" is declared as data, but no data were given. Pass a file with --data`);
  const meant = closest(name, names);
  const listed = names.slice(0, MOST_NAMES).map(show).join(", ") + (names.length > MOST_NAMES ? ", …" : "");
  return fail(
    `the data have no "${name}". They have ${listed}. ${meant ? `Is it ${show(meant)}? If not: ` : ""}${advice}`,
  );
}

function readNumber(given: unknown, path: () => string, whole: boolean): number {
  const value = typeof given === "boolean" ? Number(given) : given;
  if (typeof value !== "number") {
    const advice = typeof value === "string" ? TEXT_ADVICE : "";
    return fail(
      `${path()} is ${Array.isArray(value) ? "an array" : show(value)}, but is declared as one number${advice}`,
    );
  }
  if (whole && Number.isNaN(value)) fail(`${path()} is missing, and an int cannot be NaN. Give --missing drop`);
  if (whole && !Number.isInteger(value)) fail(`${path()} is ${value}, but is declared as an int`);
  return whole && Math.abs(value) >= 2 ** 31 ? fail(`${path()} is ${value}, which is too large for an int`) : value;
}

function convert(given: unknown, name: string, shape: Shape, indices: number[]): Value {
  const { dims, leaf } = shape;
  const path = (...more: number[]): string =>
    name + (indices.length + more.length > 0 ? `[${[...indices, ...more]}]` : "");
  const left = dims.length - indices.length;
  if (left === 0 && Array.isArray(leaf)) {
    // A tuple is an object with the keys "1", "2", ….
    return leaf.map((part, i) => convert((given as Data | null)?.[i + 1], `${path()}.${i + 1}`, part, []));
  }
  // R writes a number as an array of one, and an array of one as a number; a table of one row gives arrays.
  if (left === 0)
    return readNumber(Array.isArray(given) && given.length === 1 ? given[0] : given, path, leaf === "int");
  const size = dims[indices.length];
  const list: unknown[] = Array.isArray(given) ? given : [given];
  if (list.length !== size) {
    const found = Array.isArray(given) ? `has ${given.length} values` : `is ${show(given)}`;
    fail(`${path()} ${found}, but is declared with size ${dims.slice(indices.length).join(" × ")}`);
  }
  if (left === 1 && !Array.isArray(leaf)) {
    return Float64Array.from(list, (each, i) => readNumber(each, () => path(i + 1), leaf === "int"));
  }
  const parts = list.map((each, i) => convert(each, name, shape, [...indices, i + 1]));
  if (left > 2 || leaf !== "matrix") return parts;
  const matrix = new Matrix(size, dims[indices.length + 1]);
  for (const [i, row] of parts.entries()) matrix.values.set(row as Float64Array, i * matrix.cols);
  return matrix;
}

function adviceOnAdding(name: string, { dims }: Shape): string {
  if (dims.length === 0) return `Give it with --set ${name}=…, or in a second --data file.`;
  return dims.length === 2
    ? `Build it from columns with --matrix ${name}=a,b.`
    : "Add it, in a second --data file if need be.";
}

/** A size that the data lack, or an error that names what they lack first: the size, or the column that would give it. */
function sizeOf(data: Data, role: DataRole, roles: readonly DataRole[], shape: Shape): number {
  const size = fromFile(() => impliedSize(data, role, roles));
  if (size !== undefined) return size;
  const lacking =
    dataTables(data).length > 0 ? role.sizes.find(([variable]) => !Object.hasOwn(data, variable)) : undefined;
  const advice = adviceOnCount(data, role.name, roles);
  if (advice || !lacking) return missing(data, role.name, advice ?? adviceOnAdding(role.name, shape));
  const [variable] = lacking;
  const isMatrix = roles.some(({ sizes }) => sizes.some(([other, k]) => other === variable && k === 1));
  return missing(data, variable, adviceOnAdding(variable, { ...shape, dims: isMatrix ? [0, 0] : [0] }));
}

/** Reads the data variable at a position among `roles`. */
export function readVariable(data: Data, roles: readonly DataRole[], position: number, shape: Shape): Value {
  const { name } = roles[position];
  const given = fromFile(() => withCodes(data, name, roles));
  const empty = shape.dims.map(checkSize).includes(0);
  if (empty && (given === undefined || (Array.isArray(given) && given.flat(Infinity).length === 0)))
    return declare(shape);
  const tables = dataTables(data);
  if (given === undefined) return sizeOf(data, roles[position], roles, shape);
  // A spreadsheet may repeat a constant down a column.
  const repeated =
    shape.dims.length === 0 &&
    tables.some(({ columns }) => columns.includes(name)) &&
    new Set(given as unknown[]).size === 1;
  return convert(repeated ? (given as unknown[])[0] : given, name, shape, []);
}
