// Sorts the chains of a round into modes, and the modes into those that matter and those that do not.
import { mean, median, sum } from "../../math/statistics.js";
import { type Cloud, cloudOf } from "./draws.js";
import type { ModeFit } from "./fit/component.js";
import { type Explored, finalized, logMassOf } from "./refinement.js";
import type { Survey } from "./survey.js";

/** A mode is negligible if the upper bound of its log mass is this far below the lower bound of another's. */
const NEGLIGIBLE = 12;
/** One that only seems this far below keeps its component, but has no more than these rounds to refine it. */
const SLIGHT = { nats: 5, rounds: 2 };
/** Before a fit, its rough log mass must be this far below: so many nats, and so many more for each coordinate. */
const FAR_BELOW = { base: 30, perCoordinate: 0.7 };

/** Up to a constant, as if each coordinate were normal, with an sd between its own and that when the others are held. */
function roughLogMass({ draws, cloud }: Pick<Explored, "draws" | "cloud">): number {
  return mean(draws.map(({ height }) => height)) + 0.5 * sum(cloud.sd.map((sd, k) => Math.log(sd * cloud.heldSd[k])));
}

/** Sets aside the chains that are stuck far out, or in a mode of no weight, and puts the heaviest of the others first. */
export function dropLight(survey: Survey, fresh: Explored[]): { survey: Survey; fresh: Explored[] } {
  const weighed = fresh.map((chain) => ({ chain, logMass: roughLogMass(chain) })).sort((a, b) => b.logMass - a.logMass);
  const top = Math.max(weighed[0].logMass, ...survey.modes.map(roughLogMass));
  const floor = top - FAR_BELOW.base - FAR_BELOW.perCoordinate * survey.scales.length;
  const light = weighed.filter(({ logMass }) => logMass < floor).map(({ chain }) => chain);
  return {
    survey: setAside(survey, light),
    fresh: weighed.map(({ chain }) => chain).filter((chain) => !light.includes(chain)),
  };
}

/** `groups` is by cloud: the modes', and then the fresh chains'. Chains that have joined a known mode add nothing to it. */
export function pool(survey: Survey, fresh: Explored[], groups: number[]): Survey {
  const first = survey.modes.length;
  const found = fresh.flatMap((chain, c) => {
    const members = fresh.filter((_, other) => groups[first + other] === first + c);
    if (members.length === 0) return [];
    const draws = members.flatMap((member) => member.draws);
    // Chains in one fit each carry all of its mode's hits.
    const hits = chain.fit ? chain.hits : sum(members.map((member) => member.hits));
    const stepSize = median(members.map((member) => member.stepSize));
    return [{ ...chain, draws, cloud: cloudOf(draws), hits, stepSize }];
  });
  const known = survey.modes.map((mode, m) => {
    const joined = fresh.filter((chain, c) => groups[first + c] === m && !chain.fit);
    return { ...mode, hits: mode.hits + sum(joined.map(({ hits }) => hits)) };
  });
  return { ...survey, modes: [...known, ...found] };
}

/** Puts the fitted modes in order, and sets aside those that are negligible. */
export function rankByMass(survey: Survey, fitted: Explored[]): Survey {
  const fitOf = ({ fit }: Explored): ModeFit => fit as ModeFit;
  const modes = fitted.toSorted((a, b) => logMassOf(fitOf(b)) - logMassOf(fitOf(a)));
  const floor =
    Math.max(...modes.map((mode) => Math.min(fitOf(mode).logMass.lower, fitOf(mode).logMass.upper))) - NEGLIGIBLE;
  const light = modes.filter((mode) => Math.max(fitOf(mode).logMass.upper, fitOf(mode).logMass.lower) < floor);
  const isSlight = (mode: Explored): boolean =>
    mode.rounds >= SLIGHT.rounds && fitOf(mode).logMass.upper < logMassOf(fitOf(modes[0])) - SLIGHT.nats;
  const kept = modes.filter((mode) => !light.includes(mode)).map((mode) => (isSlight(mode) ? finalized(mode) : mode));
  return setAside({ ...survey, modes: kept }, light);
}

function setAside(survey: Survey, light: { cloud: Cloud }[]): Survey {
  return { ...survey, negligible: [...survey.negligible, ...light.map(({ cloud }) => cloud)] };
}
