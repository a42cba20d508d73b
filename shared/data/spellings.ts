/** Past this many different values a column holds measurements and not labels, unless its numbers are too long to be exact. */
const MOST_LABELS = 10_000;

/** Whether a cell is a whole number with more digits than a double holds, as ids often are. */
export function isInexactInteger(cell: string): boolean {
  return /^-?\d{16,}$/.test(cell) && !Number.isSafeInteger(Number(cell));
}

/** Two cells that are spelled differently and read as the same number, such as "1.1" and "1.10". */
export function mergedSpellings(cells: readonly string[], numbers: readonly number[]): [string, string] | undefined {
  const spellings = new Map<number, string>();
  for (const [row, value] of numbers.entries()) {
    const earlier = spellings.get(value);
    const cell = cells[row];
    if (earlier === undefined) {
      if (Number.isFinite(value) && value !== 0 && (spellings.size < MOST_LABELS || isInexactInteger(cell))) {
        spellings.set(value, cell);
      }
    } else if (earlier !== cell && /\d/.test(earlier) && /\d/.test(cell)) return [earlier, cell];
  }
  return undefined;
}
