/** A model with a known posterior, N(0.8, 0.2). `before` runs as the file loads, and `during` at every evaluation. */
export function modelSource({ before = "", during = "" } = {}): string {
  return `import { defineModel, normal } from "nrst";
${before}
export default defineModel({
  prior: (draw) => ({ x: draw("x", normal(0, 1)) }),
  logLikelihood({ x }, data: { y: number }) {
    ${during}
    return normal(x, 0.5).logDensity(data.y);
  },
});
`;
}

export const FILES = { "model.ts": modelSource(), "data.json": '{ "y": 1 }' };
export const RUN = ["run", "model.ts", "--data", "data.json"];
