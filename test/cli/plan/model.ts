export const MODEL = `
import { defineModel, normal } from "nrst";
export default defineModel({
  prior: (draw) => ({ x: draw("x", normal(0, 3)) }),
  logLikelihood: ({ x }) => normal(x, 1).logDensity(2),
});`;
