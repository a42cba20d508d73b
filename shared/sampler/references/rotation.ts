import { quickDot } from "../../math/vectors.js";

/** An orthogonal change of some real coordinates, as stored: reflections (Householder 1958), applied in turn. */
export interface RotationShape {
  coordinates: number[];
  /** Unit vectors. Each is shorter than the last, and acts on as many of the last coordinates. */
  reflections: Float64Array[];
}

function reflect(values: Float64Array, normal: Float64Array): void {
  const tail = values.subarray(values.length - normal.length);
  const factor = 2 * quickDot(normal, tail);
  // Four at a time, since this loop is most of a wide regression's run.
  const whole = normal.length & ~3;
  for (let i = 0; i < whole; i += 4) {
    tail[i] -= factor * normal[i];
    tail[i + 1] -= factor * normal[i + 1];
    tail[i + 2] -= factor * normal[i + 2];
    tail[i + 3] -= factor * normal[i + 3];
  }
  for (let i = whole; i < normal.length; i++) tail[i] -= factor * normal[i];
}

/** Turns states, and gradients alike. `from` and `into` may be one array. */
export class Rotation {
  private readonly block: Float64Array;

  constructor(private readonly shape: RotationShape) {
    this.block = new Float64Array(shape.coordinates.length);
  }

  forward(from: Float64Array, into: Float64Array): Float64Array {
    this.gather(from);
    for (const normal of this.shape.reflections) reflect(this.block, normal);
    return this.scatter(from, into);
  }

  back(from: Float64Array, into: Float64Array): Float64Array {
    const { reflections } = this.shape;
    this.gather(from);
    for (let r = reflections.length - 1; r >= 0; r--) reflect(this.block, reflections[r]);
    return this.scatter(from, into);
  }

  private gather(from: Float64Array): void {
    const { coordinates } = this.shape;
    for (let i = 0; i < coordinates.length; i++) this.block[i] = from[coordinates[i]];
  }

  private scatter(from: Float64Array, into: Float64Array): Float64Array {
    const { coordinates } = this.shape;
    into.set(from);
    for (let i = 0; i < coordinates.length; i++) into[coordinates[i]] = this.block[i];
    return into;
  }
}
