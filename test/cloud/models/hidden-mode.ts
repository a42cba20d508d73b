// A wide mode, and e¹² times its mass in a spike that tuning without a search misses, and one tour in many meets.
import { defineModel, normal, uniform } from "nrst";

export default defineModel({
  prior: (draw) => ({ x: draw("x", uniform(-10, 10)), y: draw("y", uniform(-10, 10)) }),
  logLikelihood({ x, y }) {
    const wide = normal(-2, 0.8).logDensity(x) + normal(-2, 0.8).logDensity(y);
    const spike = 12 + normal(6, 0.01).logDensity(x) + normal(6, 0.01).logDensity(y);
    return Math.max(wide, spike);
  },
});
