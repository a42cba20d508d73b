import { describe, expect, it } from "vitest";
import { InputError } from "../../../../shared/errors.js";
import { defineModel, normal } from "../../../../shared/model/index.js";
import type { Data } from "../../../../shared/model/target.js";
import { type Loose, potentialAt, withLikelihood } from "./targets.js";

describe("data", () => {
  function sumUpTo(count: number, x: number, { y, sigma }: Record<string, number[]>) {
    let sum = 0;
    for (let i = 0; i < count; i++) sum += normal(x, sigma[i]).logDensity(y[i]);
    return sum;
  }
  const columns = { y: [1, 2, 3], sigma: [4, 5, 6] };

  it("that lack a name are refused with the names that are there", () => {
    const bind = () => withLikelihood((x, data) => sumUpTo(3, x, data), { y: [1, 2, 3], Sigma: [1, 1, 1] });
    expect(bind).toThrow(/reads "sigma".*only "y", "Sigma"\. Did you mean "Sigma"\?/);
    expect(bind).toThrow(InputError);
    expect(() => withLikelihood((x, data) => sumUpTo(3, x, data))).toThrow(/no data were given/);
  });

  it("that lack a size are refused, though the loop would just not run", () => {
    expect(() => withLikelihood((x, data) => sumUpTo(data.N, x, data), columns)).toThrow(/reads "N"/);
    const model = defineModel({
      prior: (draw, data: Loose) => draw("x", normal(0, 1), data.J),
      logLikelihood: () => 0,
    });
    expect(() => model.bind(columns)).toThrow(/reads "J"/);
  });

  const countOf = (data: Loose) => data.N ?? 3;
  it.each<(x: number, data: Loose) => number>([
    (x, data) => sumUpTo(data.N ?? 3, x, data),
    (x, data) => sumUpTo("N" in data ? data.N : 3, x, data),
    (x, { N = 3, ...rest }) => sumUpTo(N, x, rest),
    (x, data) => sumUpTo(countOf(data), x, data),
    (x, data) => (x > (data.limit ?? Infinity) ? 0 : sumUpTo(3, x, data)),
    (x, data) => (data.priorOnly ? 0 : sumUpTo(3, x, data)),
  ])("may lack an optional name (%#)", (logLikelihood) => {
    const target = withLikelihood(logLikelihood, columns);
    expect(potentialAt(target, 0)).toBe(-sumUpTo(3, 0, columns));
    expect(target.warnings).toEqual([]);
  });

  it("with unequal columns give an error if a loop runs past one, and a warning if it stops short", () => {
    const bind = (data: Data) =>
      withLikelihood((x, data: Record<string, number[]>) => sumUpTo(data.y.length, x, data), data);
    expect(() => bind({ ...columns, sigma: [4, 5] })).toThrow(/unequal lengths.*"y" has 3, "sigma" has 2/);
    expect(bind({ ...columns, y: [1, 2] }).warnings).toEqual([
      { code: "unequal-columns", message: expect.stringMatching(/"sigma" has 3 values and "y" has 2/) },
    ]);
    expect(bind({ ...columns, unused: [1, 2, 3, 4] }).warnings).toEqual([]);
  });
});
