/** A dip of fewer nats than this parts no modes. */
const LEAST_DEPTH = 2;
const POINTS = 5;

/** Whether the height falls and rises again along the straight way between two points. */
export function hasValley(from: Float64Array, to: Float64Array, heightAt: (point: Float64Array) => number): boolean {
  const heights = Array.from({ length: POINTS + 2 }, (_, i) =>
    heightAt(from.map((value, k) => value + ((to[k] - value) * i) / (POINTS + 1))),
  );
  return heights.some((height, i) => {
    const rim = Math.min(Math.max(...heights.slice(0, i + 1)), Math.max(...heights.slice(i)));
    return height === -Infinity || rim - height > LEAST_DEPTH;
  });
}
