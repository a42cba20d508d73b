import { addMultiple, quickDot } from "../../../math/vectors.js";
import type { Columns } from "./columns.js";

/** A column with less than this share of its length left is taken to lie in the span of the earlier ones. */
const COLLINEAR = 1e-7;

/**
 * An orthonormal basis for a constant and some columns, by Gram and Schmidt. Neighbours in a map's order share their
 * first parents, and so the first vectors of their bases, which makes a dense block cost one factorization in all.
 */
export class Basis {
  private readonly names: number[] = [];
  private readonly vectors: Float64Array[];
  /** Column j of the triangular factor: the constant or a column, in terms of vectors 0 to j. */
  private readonly factor: Float64Array[];

  constructor(private readonly columns: Columns) {
    const count = columns.ones.length;
    this.vectors = [new Float64Array(count).fill(1 / Math.sqrt(count))];
    this.factor = [Float64Array.of(Math.sqrt(count))];
  }

  /** Makes it the basis of these columns, in this order. */
  span(names: readonly number[]): void {
    let shared = 0;
    while (shared < names.length && this.names[shared] === names[shared]) shared++;
    this.names.length = shared;
    this.vectors.length = this.factor.length = shared + 1;
    for (const name of names.slice(shared)) {
      const { shares, rest } = this.project(this.columns.values[name]);
      const length = Math.sqrt(quickDot(rest, rest));
      const isNew = length > COLLINEAR * Math.sqrt(rest.length);
      this.names.push(name);
      const vector = new Float64Array(rest.length);
      if (isNew) addMultiple(vector, 1 / length, rest);
      this.vectors.push(vector);
      this.factor.push(Float64Array.of(...shares, isNew ? length : Infinity));
    }
  }

  /** The part of `values` along each vector, and what is left, as scratch. */
  project(values: Float64Array): { shares: Float64Array; rest: Float64Array } {
    const rest = this.columns.scratch();
    rest.set(values);
    const shares = new Float64Array(this.vectors.length);
    for (let j = 0; j < shares.length; j++) {
      shares[j] = quickDot(this.vectors[j], rest);
      addMultiple(rest, -shares[j], this.vectors[j]);
    }
    return { shares, rest };
  }

  /** The coefficients of the constant and of each column that give the same sum as these shares of the vectors. */
  coefficients(shares: Float64Array): Float64Array {
    const coefficients = shares.slice();
    for (let j = shares.length - 1; j >= 0; j--) {
      const column = this.factor[j];
      coefficients[j] /= column[j];
      for (let i = 0; i < j; i++) coefficients[i] -= coefficients[j] * column[i];
    }
    return coefficients;
  }
}
