/** What the forward sweep keeps for the backward one. */
export const stack = {
  numbers: new Float64Array(1024),
  size: 0,
  containers: [] as unknown[],

  /** Makes room for more numbers, and returns the position of the first. */
  grow(count: number): number {
    const at = this.size;
    this.size = at + count;
    if (this.size > this.numbers.length) enlarge();
    return at;
  },
};

function enlarge(): void {
  const numbers = new Float64Array(2 * stack.size);
  numbers.set(stack.numbers);
  stack.numbers = numbers;
}

/** A rejected point leaves things behind. */
export function clearStack(): void {
  stack.size = 0;
  if (stack.containers.length > 0) stack.containers.length = 0;
}
