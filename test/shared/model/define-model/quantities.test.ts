import { describe, expect, it } from "vitest";
import { defineModel } from "../../../../shared/model/index.js";
import { type Loose, oneNormal, valuesAt } from "./targets.js";

const withQuantities = (quantities: (x: number) => unknown) =>
  defineModel({ prior: oneNormal, logLikelihood: () => 0, quantities: quantities as () => Loose }).bind({});

describe("quantities", () => {
  it("follow the parameters, flattened", () => {
    const target = withQuantities((x) => ({ up: x > 0, grid: [[x, 2 * x]], part: { half: Float64Array.of(x / 2) } }));
    expect(target.quantityNames).toEqual(["x", "up", "grid[0][0]", "grid[0][1]", "part.half[0]"]);
    expect(valuesAt(target, [3])).toEqual([3, 1, 3, 6, 1.5]);
  });

  it.each<[(x: number) => unknown, RegExp]>([
    [(x) => ({ root: Math.sqrt(-x) }), /"root" is NaN.*\nParameters: x = 6/],
    [(x) => ({ list: x > 5 ? [1, 2] : [1] }), /changed shape.*"list\[0\]"/],
    [(x) => (x > 5 ? { a: 1, b: 2 } : { a: 1 }), /changed shape/],
    [() => ({ label: "high" }), /"label" is "high"/],
    [(x) => ({ x }), /"x" has the name of a parameter/],
    [() => ({ many: new Float64Array(200_000) }), /more than 200000/],
    [(x) => x, /must return an object/],
    [() => ({ noise: Math.random() }), /calls Math\.random/],
  ])("are refused if they are unusable (%#)", (quantities, message) => {
    expect(() => valuesAt(withQuantities(quantities), [6])).toThrow(message);
  });
});
