// Half of the mass is in a needle, whose term is the larger within 0.123 of its centre: in one millionth of the prior.
import { defineModel, logSumExp, normal, uniform } from "nrst";

const NEEDLE = normal(6, 0.0068);
const HILL = normal(-2, 0.8);

export default defineModel({
  prior: (draw) => ({ x: draw("x", uniform(-10, 10), 3) }),
  logLikelihood({ x }) {
    const logTerms = [NEEDLE, HILL].map(
      (mode) => mode.logDensity(x[0]) + mode.logDensity(x[1]) + mode.logDensity(x[2]),
    );
    return logSumExp(logTerms) - Math.LN2;
  },
  quantities: ({ x }) => ({ inNeedle: x[0] > 3 }),
});
