import { integral as integrate } from "../../../../shared/math/quadrature.js";
import { frame, reject } from "../core/frame.js";

/** An integral whose integrand may take arrays from the pool. They are given back before each node. */
export function integral(f: (x: number, toEnd: number) => number, a: number, b: number, tolerance: number): number {
  const top = frame.top;
  const integrand = (x: number, toEnd: number): number => {
    frame.top = top;
    return f(x, toEnd);
  };
  return integrate(integrand, a, b, tolerance, reject);
}
