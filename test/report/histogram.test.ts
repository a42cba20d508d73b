import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { linearAxis, logAxis } from "../../report/axes.js";
import { histogramOf, looksMultimodal } from "../../report/histogram.js";
import { normalQuantile } from "../../shared/math/special.js";

/** The histogram of a distribution given by its quantile function, from 100 bins of equal mass and 2,000 draws. */
function drawn(quantile) {
  const values = Float64Array.from({ length: 2000 }, (_, k) => quantile((k + 0.5) / 2000));
  const bins = Array.from({ length: 100 }, (_, k) => ({
    lower: values[20 * k],
    upper: values[20 * k + 19],
    share: 0.01,
  }));
  return histogramOf(bins, values);
}
const shareAbove = ({ bins }, value) =>
  bins.filter(({ lower }) => lower > value).reduce((sum, { share }) => sum + share, 0);

describe("a histogram", () => {
  it("has one mode for a normal, and the right share in its tail", () => {
    const histogram = drawn(normalQuantile);
    expect(histogram.scale).toBe("linear");
    expect(looksMultimodal(histogram)).toBe(false);
    expect(shareAbove(histogram, 1.9)).toBeCloseTo(0.025, 2);
  });

  it("keeps a small, far mode, and leaves the gap before it empty", () => {
    const histogram = drawn((p) => (p < 0.985 ? normalQuantile(p / 0.985) : 100 + normalQuantile((p - 0.985) / 0.015)));
    expect(looksMultimodal(histogram)).toBe(true);
    expect(shareAbove(histogram, 90)).toBeCloseTo(0.015, 2);
    expect(shareAbove(histogram, 10) - shareAbove(histogram, 90)).toBeLessThan(0.001);
  });

  it("cuts a heavy tail, and says how much it cut", () => {
    const { bins, outside } = drawn((p) => Math.tan(Math.PI * (p - 0.5)));
    expect(bins.at(-1).upper).toBeLessThan(20);
    expect(outside).toBeCloseTo(0.06, 2);
  });

  it("takes logarithms of a quantity that spans many orders of magnitude", () => {
    expect(drawn((p) => Math.exp(5 * normalQuantile(p))).scale).toBe("log");
  });

  it("gives every bar of an integer the same number of values", () => {
    const { bins } = drawn((p) => Math.floor(130 * p));
    expect(new Set(bins.map(({ lower, upper }) => upper - lower))).toEqual(new Set([3]));
    expect(bins[0].lower).toBe(-0.5);
  });

  it("keeps a few values apart, and counts infinite ones as outside", () => {
    const atoms = [0, 1, Infinity].map((value) => ({ lower: value, upper: value, share: 1 / 3 }));
    expect(histogramOf(atoms, new Float64Array())).toMatchObject({ scale: "atoms", bins: atoms.slice(0, 2) });
    expect(histogramOf(atoms, new Float64Array()).outside).toBeCloseTo(1 / 3);
  });
});

it("gives an axis two to ten different labels at any place and scale", () => {
  const sizes = fc.integer({ min: -300, max: 3000 }).map((tenths) => 10 ** (tenths / 100 - 12));
  fc.assert(
    fc.property(sizes, fc.integer({ min: -1e9, max: 1e9 }), (width, widths) => {
      const positive = [width, width * (2 + Math.abs(widths))];
      for (const { ticks, tickFormat } of [linearAxis([widths * width, (widths + 1) * width]), logAxis(positive)]) {
        expect(new Set(ticks.map(tickFormat)).size).toBe(ticks.length);
        expect(ticks.length).toBeGreaterThanOrEqual(2);
        expect(ticks.length).toBeLessThanOrEqual(10);
      }
    }),
    { seed: 1 },
  );
});
