import { fail, frame } from "./frame.js";

// A typed array is slow to make, and each evaluation asks for much the same ones in the same order. So they are kept
// on a stack, which is cut back at each evaluation and at each turn of a loop. That is safe because an assignment
// copies into the variable's own storage.

const MAX_LENGTH = 2 ** 28;
/** Arrays up to this length are all kept when their slot is wanted for another length. */
const SMALL = 256;
/** Of longer ones, a slot keeps enough for the value, the gradient and the quantities to take turns. */
const LARGE_SPARES = 3;

const slots: Float64Array[] = [];
const spares: Float64Array[][] = [];
const largeSpares: Float64Array[][] = [];

export function checkSize(size: number): number {
  return size >= 0 && size <= MAX_LENGTH ? size : fail(`a size is ${size}, but must be from 0 to ${MAX_LENGTH}`);
}

function refill(slot: number, length: number): Float64Array {
  const old = slots[slot];
  if (old !== undefined && old.length <= SMALL) {
    spares[slot] ??= [];
    spares[slot][old.length] = old;
  }
  const kept = length > SMALL ? largeSpares[slot]?.find((spare) => spare.length === length) : spares[slot]?.[length];
  if (old !== undefined && old.length > SMALL && !largeSpares[slot]?.includes(old)) {
    largeSpares[slot] = [old, ...(largeSpares[slot] ?? [])].slice(0, LARGE_SPARES);
  }
  slots[slot] = kept ?? new Float64Array(checkSize(length));
  return slots[slot];
}

/** An array with any content, valid until the end of this evaluation or this turn of a loop. */
export function take(length: number): Float64Array {
  const slot = frame.top++;
  return slot < slots.length && slots[slot].length === length ? slots[slot] : refill(slot, length);
}

/** Lets the arrays now in use live on for good, as the data must. */
export function detachPool(): void {
  slots.length = 0;
  spares.length = 0;
  largeSpares.length = 0;
  frame.top = 0;
}
