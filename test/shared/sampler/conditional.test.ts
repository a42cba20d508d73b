import { describe, expect, test } from "vitest";
import { randomStream } from "../../../shared/math/random.js";
import { ConditionalComponent } from "../../../shared/sampler/references/conditional.js";
import { logMassOfInteger } from "../../../shared/sampler/references/integer-table.js";
import { derivative, expectSlope } from "../../support/differences.js";
import { crookedConditionals } from "../../support/mixture.js";

const [first] = crookedConditionals.components;
const reflections = [Float64Array.of(0.6, 0.8), Float64Array.of(1)];
const rotated = { ...first, rotation: { coordinates: [1, 0], reflections, center: first.center, scale: first.scale } };

describe.each([...crookedConditionals.components, rotated].map((shape, i) => [i, shape]))(
  "conditional component %i",
  (_, shape) => {
    const component = new ConditionalComponent(shape);
    const random = randomStream(1, "conditional");
    const points = Array.from({ length: 30 }, () => Float64Array.of(2 * random.normal(), 2 * random.normal()));
    const place = (z) => {
      const x = Float64Array.of(0, 0, 4);
      return { x, logDensity: component.place(z, x), logJacobian: component.logJacobian };
    };

    test("maps back to where it came from, with the density that a change of variables gives", () => {
      for (const z of points) {
        const { x, logDensity } = place(z);
        const back = new Float64Array(2);
        expect(component.logDensity(x, back)).toBeCloseTo(logDensity, 9);
        expect([...back]).toEqual([...z].map((value) => expect.closeTo(value, 9)));
        const slope = (k, j) => derivative((value) => place(z.with(j, value)).x[k], z[j], 1e-3);
        const determinant = slope(0, 0) * slope(1, 1) - slope(0, 1) * slope(1, 0);
        const normal = -0.5 * (z[0] ** 2 + z[1] ** 2) - Math.log(2 * Math.PI);
        expect(logDensity).toBeCloseTo(
          logMassOfInteger(shape.tables[0], 4) + normal - Math.log(Math.abs(determinant)),
          7,
        );
      }
    });

    test("carries a gradient back, with that of its Jacobian", () => {
      const height = (z) => {
        const { x, logJacobian } = place(z);
        return 0.7 * x[0] - 1.3 * x[1] + logJacobian;
      };
      for (const z of points) {
        const slopes = new Float64Array(2);
        place(z);
        component.pullBack(Float64Array.of(0.7, -1.3, 0), z, slopes);
        for (const j of [0, 1])
          expectSlope(
            slopes[j],
            derivative((value) => height(z.with(j, value)), z[j], 1e-3),
            `z[${j}]`,
            1e-6,
          );
      }
    });
  },
);
