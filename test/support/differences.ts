import { expect } from "vitest";

/** f′(x) by central differences at two steps, whose leading errors cancel (Richardson). */
export function derivative(f: (x: number) => number, x: number, step = 1e-3 * (Math.abs(x) || 1)): number {
  const central = (h: number): number => (f(x + h) - f(x - h)) / (2 * h);
  return (4 * central(step / 2) - central(step)) / 3;
}

export function expectSlope(actual: number, expected: number, label: string, tolerance = 1e-7): void {
  expect(Math.abs(actual - expected), `${label}: ${actual} against ${expected}`).toBeLessThanOrEqual(
    tolerance * Math.max(1e-2, Math.abs(expected)),
  );
}
