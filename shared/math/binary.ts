const view = new DataView(new ArrayBuffer(8));
const BIAS = 1023;
/** The bits of the fraction that share a double's upper word with its sign and exponent. */
const UPPER_FRACTION = 20;

/** A double's upper 32 bits: its sign, its exponent and the start of its fraction. */
export function upperWord(value: number): number {
  view.setFloat64(0, value);
  return view.getUint32(0);
}

/** The double with this upper word and a lower one of zeros. */
export function fromUpperWord(word: number): number {
  view.setUint32(0, word);
  view.setUint32(4, 0);
  return view.getFloat64(0);
}

/** ⌊log₂ value⌋ exactly, for a positive value. It is −1023 for a subnormal one and 1024 for infinity. */
export function exponentOf(value: number): number {
  return (upperWord(value) >>> UPPER_FRACTION) - BIAS;
}

/** 2 to a whole power from −1022 to 1023, exactly on every platform. */
export function powerOfTwo(exponent: number): number {
  return fromUpperWord((exponent + BIAS) << UPPER_FRACTION);
}
