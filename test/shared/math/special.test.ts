import outsideDigamma from "@stdlib/math-base-special-digamma";
import erfc from "@stdlib/math-base-special-erfc";
import { expect, it } from "vitest";
import { digamma, digammaDifference } from "../../../shared/math/digamma.js";
import {
  incompleteBeta,
  log1pExp,
  logBeta,
  logFactorial,
  logGamma,
  logNormalCdf,
  logNormalCdfSlope,
  logScaledBesselI0,
  logSumExp,
  normalCdf,
  normalQuantile,
  studentTQuantile,
} from "../../../shared/math/special.js";

// From SciPy 1.17, and from mpmath for logBeta.
it.each<[string, (...values: number[]) => number, number[], number]>([
  ["logGamma", logGamma, [1e-8], 18.4206807381802],
  ["logGamma", logGamma, [0.3], 1.09579799481808],
  ["logGamma", logGamma, [3.7], 1.42807232666539],
  ["logGamma", logGamma, [9.99], 12.7793152143502],
  ["logGamma", logGamma, [10], 12.8018274800815],
  ["logGamma", logGamma, [1000000.0], 12815504.5691476],
  ["logBeta", logBeta, [0.01, 0.02], 5.01031335069799],
  ["logBeta", logBeta, [2, 30], -6.8351845861473],
  ["logBeta", logBeta, [0.5, 1000000000000000.0], -16.6970232545306],
  ["logBeta", logBeta, [400000000.0, 7000000000.0], -1556097259.87415],
  ["logFactorial", logFactorial, [5], 4.78749174278205],
  ["logFactorial", logFactorial, [1023], 6071.28041294445],
  ["logFactorial", logFactorial, [1024], 6078.21188475005],
  ["log1pExp", log1pExp, [-50], 1.92874984796392e-22],
  ["log1pExp", log1pExp, [0.5], 0.974076984180107],
  ["log1pExp", log1pExp, [800], 800.0],
  ["logScaledBesselI0", logScaledBesselI0, [0.1], -0.0975015607661238],
  ["logScaledBesselI0", logScaledBesselI0, [24.9], -2.52124704405331],
  ["logScaledBesselI0", logScaledBesselI0, [25.1], -2.52528877538607],
  ["logScaledBesselI0", logScaledBesselI0, [10000000.0], -8.97798634618383],
  ["normalCdf", normalCdf, [-30], 4.90671392714791e-198],
  ["normalCdf", normalCdf, [-2.6], 0.00466118802371875],
  ["normalCdf", normalCdf, [-2.4], 0.00819753592459613],
  ["normalCdf", normalCdf, [0.3], 0.617911422188953],
  ["normalCdf", normalCdf, [4], 0.999968328758167],
  ["logNormalCdf", logNormalCdf, [-100], -5005.5242086942],
  ["logNormalCdf", logNormalCdf, [-10], -53.2312851505125],
  ["logNormalCdf", logNormalCdf, [-1], -1.84102164500926],
  ["logNormalCdf", logNormalCdf, [10], -7.61985302416059e-24],
  ["normalQuantile", normalQuantile, [1e-200], -30.2055941795796],
  ["normalQuantile", normalQuantile, [0.001], -3.09023230616781],
  ["normalQuantile", normalQuantile, [0.49], -0.0250689082587111],
  ["normalQuantile", normalQuantile, [0.975], 1.95996398454005],
  ["incompleteBeta", incompleteBeta, [0.2, 2, 3], 0.1808],
  ["incompleteBeta", incompleteBeta, [0.9, 0.5, 0.5], 0.795167235300867],
  ["incompleteBeta", incompleteBeta, [0.48, 300, 320], 0.423884447601858],
  ["studentTQuantile", studentTQuantile, [0.975, 1], 12.7062047361747],
  ["studentTQuantile", studentTQuantile, [0.975, 2.5], 3.57465484200368],
  ["studentTQuantile", studentTQuantile, [0.6, 30], 0.255605364951913],
  ["studentTQuantile", studentTQuantile, [0.0005, 7], -5.40788252086173],
  ["studentTQuantile", studentTQuantile, [0.995, 9000], 2.57637569570321],
  ["studentTQuantile", studentTQuantile, [0.975, 20000], 1.96008260515813],
])("%s agrees with an outside value (%#)", (_, compute, values, expected) => {
  expect(Math.abs(compute(...values) / expected - 1)).toBeLessThan(1e-10);
});

it("takes the ends of each range", () => {
  expect([logGamma(0), logGamma(1), logGamma(Infinity), logGamma(-1)]).toEqual([Infinity, 0, Infinity, Number.NaN]);
  expect([0, 0.5, 1].map(normalQuantile)).toEqual([-Infinity, 0, Infinity]);
  expect([-Infinity, Infinity].map(normalCdf)).toEqual([0, 1]);
  expect(studentTQuantile(0.975, Infinity)).toBe(normalQuantile(0.975));
  expect([logSumExp([]), logSumExp([-Infinity, -Infinity]), logSumExp([1000, 1000])]).toEqual([
    -Infinity,
    -Infinity,
    1000 + Math.LN2,
  ]);
});

it("has Φ and its log's derivative to 12 digits, at the nodes of its table and between them", () => {
  for (let z = -9; z <= 9; z += 1 / 64) {
    const area = 0.5 * erfc(-z * Math.SQRT1_2);
    const density = Math.exp(-0.5 * z * z) / Math.sqrt(2 * Math.PI);
    expect(Math.abs(normalCdf(z) / area - 1)).toBeLessThan(1e-12);
    expect(Math.abs((logNormalCdfSlope(z) * area) / density - 1)).toBeLessThan(1e-12);
  }
});

it.each([1e-200, 1e-3, 0.5, 1, 3.7, 9.99, 10, 250, 1e18])("has ψ at %d, and its differences", (x) => {
  expect(Math.abs(digamma(x) / outsideDigamma(x) - 1)).toBeLessThan(1e-13);
  for (const n of [3, 40]) {
    const terms = Array.from({ length: n }, (_, k) => 1 / (x + k));
    expect(Math.abs(digammaDifference(x, n) / terms.reduce((a, b) => a + b) - 1)).toBeLessThan(1e-13);
  }
});
