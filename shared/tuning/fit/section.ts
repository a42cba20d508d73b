import { fitLaplace, type Laplace, stepFor } from "../search/laplace.js";
import type { Point, Surface } from "../search/surface.js";
import { axisWidths, pointAlong } from "../search/widths.js";

/** Newton's method ends once a step gains this few nats. The differences are this share of an sd wide. */
const NEWTON = { steps: 5, halvings: 6, gain: 0.5, difference: 0.01 };

/** A cut across a funnel: the normal that fits a surface's free coordinates, where the held ones have some values. */
export interface Section {
  top: Point;
  widths: Float64Array;
  laplace: Laplace;
}

/** Climbs by Newton's method, since a neck is far too narrow a ridge for the search's climbs to settle on quickly. */
export function fitSection(surface: Surface, from: Float64Array, guesses: Float64Array): Section | undefined {
  const y = from.slice();
  let section: Omit<Section, "laplace"> = { top: { y, height: surface.height(y) }, widths: guesses };
  if (section.top.height === -Infinity) return undefined;
  for (let step = 1; ; step++) {
    const { point, widths } = axisWidths(surface, section.top, section.widths);
    const laplace = fitLaplace(surface, point, widths);
    const top = newtonStep(surface, point, laplace);
    if (step === NEWTON.steps || top.height - point.height < NEWTON.gain) return { top, widths, laplace };
    section = { top, widths };
  }
}

function newtonStep(surface: Surface, from: Point, laplace: Laplace): Point {
  const pointAt = (length: number, direction: Float64Array): Point => pointAlong(surface, from, direction, length);
  const { difference } = NEWTON;
  const slopes = laplace.axes.map((axis) => pointAt(difference, axis).height - pointAt(-difference, axis).height);
  const direction = stepFor(
    laplace,
    Float64Array.from(slopes, (rise) => (Number.isFinite(rise) ? rise / (2 * difference) : 0)),
  );
  for (let halvings = 0; halvings < NEWTON.halvings; halvings++) {
    const next = pointAt(2 ** -halvings, direction);
    if (next.height > from.height) return next;
  }
  return from;
}
