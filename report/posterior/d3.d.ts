// The two functions of d3 that the contours use.

declare module "d3-array" {
  /** Blurs in place, with three passes of a box filter whose radius may be fractional. */
  export function blur2(grid: { data: Float64Array; width: number }, radius: number): unknown;
}

declare module "d3-contour" {
  interface Contours {
    size(size: [number, number]): Contours;
    /** Polygons, each a list of rings. The value at index i + j × width lies at (i + 0.5, j + 0.5). */
    contour(values: Float64Array, threshold: number): { coordinates: [number, number][][][] };
  }
  export function contours(): Contours;
}
