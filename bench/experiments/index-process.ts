import { levelAxis } from "../../report/axes.js";
import { indexProcessMarks } from "../../report/marks.js";
import { randomStream } from "../../shared/math/random.js";
import type { Target } from "../../shared/model/target.js";
import { tuneInMemory } from "../in-memory.js";
import { SAMPLERS } from "./design.js";
import { PAPER_SETTINGS } from "./paper-tuning.js";
import { sheet } from "./sheet.js";
import { runTours } from "./tours.js";

const LEVELS = 6;
const STEPS = 250;

/** The first steps of non-reversible and reversible tempering on one grid, each with the TE of a longer run. */
export function indexProcessFigure(target: Target): string {
  const { schedule } = tuneInMemory(target, { ...PAPER_SETTINGS, levels: LEVELS, maxRounds: 10 });
  const panels = SAMPLERS.slice(0, 2).map(({ name, step }) => {
    const traces: number[][] = [[]];
    const limits = { effectiveTours: 1000, budget: Infinity };
    const { tours, effectiveTours } = runTours(
      { target, schedule, step },
      randomStream(1, "index"),
      limits,
      (_, level, direction, next) => {
        traces[traces.length - 1].push(level);
        if (step.endsTour({ level: next, direction: next === level ? -direction : direction })) traces.push([]);
      },
    );
    return {
      title: `${name}: TE ${(effectiveTours / tours).toFixed(2)}`,
      x: { label: "step" },
      y: { ...levelAxis(0, LEVELS), label: "level" },
      marks: indexProcessMarks(traces.slice(0, STEPS), STEPS),
    };
  });
  return sheet(panels, {}, { width: 435, height: 180 });
}
