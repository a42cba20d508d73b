/** Enough rows that fetching a quantity's histogram into the cache is a small share of the work on it. */
const ROWS = 256;

/**
 * Collects rows of one number for each quantity, and hands them on by column. The histograms of thousands of quantities
 * outgrow the processor's cache, so adding one row at a time to them would wait on memory for every number.
 */
export class RowQueue {
  private readonly numbers: Float64Array;
  private readonly column = new Float64Array(ROWS);
  private rows = 0;

  /** `take` gets a quantity's numbers as the first `count` of `column`, and may change them. */
  constructor(
    private readonly width: number,
    private readonly take: (quantity: number, column: Float64Array, count: number) => void,
  ) {
    this.numbers = new Float64Array(ROWS * width);
  }

  /** Adds the row that starts at `source[start]`. */
  push(source: Float64Array, start: number): void {
    const { numbers, width } = this;
    const at = this.rows * width;
    for (let q = 0; q < width; q++) numbers[at + q] = source[start + q];
    if (++this.rows === ROWS) this.flush();
  }

  flush(): void {
    const { numbers, column, width, rows } = this;
    for (let q = 0; q < width && rows > 0; q++) {
      for (let row = 0; row < rows; row++) column[row] = numbers[row * width + q];
      this.take(q, column, rows);
    }
    this.rows = 0;
  }
}
