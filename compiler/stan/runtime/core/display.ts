import { Matrix, repeat, type Value } from "./values.js";

const MOST_SHOWN = 10;

/** A value as a message shows it. */
export function display(value: Value): string {
  if (typeof value === "number") return String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
  const list =
    value instanceof Matrix
      ? repeat(value.rows, (i) => value.values.subarray(i * value.cols, (i + 1) * value.cols))
      : value;
  const shown = repeat(Math.min(list.length, MOST_SHOWN), (i) => display(list[i]));
  return `[${shown.join(", ")}${list.length > MOST_SHOWN ? ", …" : ""}]`;
}
