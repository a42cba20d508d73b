// Models on which a search for modes can lose much of the posterior and not know it.
import {
  BOX,
  eggBox,
  type FlaggedEffects,
  filled,
  flaggedEffects,
  flaggedVariance,
  type LostModeProblem,
  lostSigns,
  mixture,
  needle,
  nothingCounted,
  spikeOnSlab,
  twoOnDiagonal,
} from "./mode-families.js";
import { oneWayLayout, YIELDS } from "./one-way-layout.js";

const VAGUE_EFFECTS: FlaggedEffects = { y: [1, 1], sd: 0.1, priorSd: 1000, chance: 0.5 };
const VAGUE_LAYOUT = { groups: YIELDS, meanSd: 1000, shape: 0.001, rate: 0.001, smallSd: 1 };

export const LOST_MODE_PROBLEMS: LostModeProblem[] = [
  twoOnDiagonal("small basin", 3, { weight: 0.5, at: 6, sd: 0.04 }, { at: -2, sd: 0.8 }, 3),
  twoOnDiagonal("two widths", 12, { weight: 0.5, at: -3, sd: 0.4 }, { at: 3, sd: 1 }),
  ...[7, 8, 9, 10, 11].map((dimension) => needle(dimension)),
  lostSigns("128 equal modes", 7, 1, 0.01),
  eggBox("too many modes to list", 5, 5),
  spikeOnSlab("spike on a slab", filled(10, 0), [
    { weight: 0.1, sd: 0.2 },
    { weight: 0.9, sd: 0.02 },
  ]),
  flaggedEffects("flag times a vague effect", VAGUE_EFFECTS, "drawn"),
  flaggedEffects("flag times a vague effect, summed out", VAGUE_EFFECTS, "summed out"),
  flaggedVariance("prior past the largest double", [4], 0.001, 0.001),
  nothingCounted("prior past the smallest double", 0.001, 0.001),
  oneWayLayout("long flat neck", VAGUE_LAYOUT, "centred"),
  oneWayLayout("long flat neck, group means integrated out", VAGUE_LAYOUT, "integrated out"),
];

const alternating = (dimension: number, even: number, odd: number): number[] =>
  Array.from({ length: dimension }, (_, j) => (j % 2 === 0 ? even : odd));

/** The same kinds in other dimensions, places and priors. A cure that suits only the list above fails here. */
export const RELATIVES: LostModeProblem[] = [
  mixture(
    "small basin among three modes",
    { lower: 0, upper: 50 },
    [
      { weight: 0.4, center: [41, 9, 33, 14], sd: 0.25 },
      { weight: 0.35, center: [16, 30, 18, 31], sd: 2 },
      { weight: 0.25, center: [8, 10, 40, 42], sd: 1 },
    ],
    [35, 50],
  ),
  mixture(
    "small basin under a normal prior",
    { mean: 0, sd: 10 },
    [
      { weight: 0.6, center: [9, -7], sd: 0.01 },
      { weight: 0.4, center: [-3, 2], sd: 0.7 },
    ],
    [5, Infinity],
  ),
  mixture(
    "two widths, off the diagonal",
    BOX,
    [
      { weight: 0.35, center: alternating(15, 3, -2), sd: 0.5 },
      { weight: 0.65, center: alternating(15, -3, 3), sd: 1.1 },
    ],
    [0, 10],
  ),
  mixture(
    "two widths under a normal prior",
    { mean: 0, sd: 5 },
    [
      { weight: 0.5, center: alternating(10, 3, -3), sd: 0.3 },
      { weight: 0.5, center: alternating(10, -3, 3), sd: 0.9 },
    ],
    [0, Infinity],
  ),
  mixture(
    "needle, off the diagonal",
    { lower: -1, upper: 1 },
    [
      { weight: 0.8, center: alternating(8, 0.4, -0.5), sd: 0.012 },
      { weight: 0.2, center: alternating(8, -0.6, 0.5), sd: 0.055 },
    ],
    [0, 1],
  ),
  lostSigns("64 unequal modes", 6, 2, 0.02, 0.5, 2),
  lostSigns("512 equal modes", 9, 0.7, 0.02),
  eggBox("egg box in 3 dimensions", 3, 8),
  eggBox("shallower egg box in 6 dimensions", 6, 3, 4),
  spikeOnSlab("spike on a slab, off centre", alternating(14, 0.8, -0.5), [
    { weight: 0.4, sd: 0.3 },
    { weight: 0.6, sd: 0.04 },
  ]),
  spikeOnSlab("spike on a spike on a slab", alternating(6, -1, 0.3), [
    { weight: 0.2, sd: 0.3 },
    { weight: 0.3, sd: 0.03 },
    { weight: 0.5, sd: 0.003 },
  ]),
  flaggedEffects("flag times four vague effects", { y: [3, -2, 1, 4], sd: 0.3, priorSd: 300, chance: 0.2 }, "drawn"),
  flaggedEffects("flag in doubt", { y: [1.2, -1.1], sd: 0.3, priorSd: 500, chance: 0.5 }, "drawn"),
  flaggedEffects(
    "flag times three vague effects, summed out",
    { y: [5, -3, 4], sd: 0.5, priorSd: 1e4, chance: 0.3 },
    "summed out",
  ),
  flaggedEffects("flag in doubt, summed out", { y: [1.2, -1.1], sd: 0.3, priorSd: 500, chance: 0.5 }, "summed out"),
  flaggedVariance("prior further past the largest double", [3.1, -2.8, 3.3], 0.0001, 0.0001, 0.3),
  nothingCounted("prior past the smallest double, with an exposure", 0.002, 0.1, 40),
  oneWayLayout(
    "long flat neck, rescaled",
    {
      groups: YIELDS.slice(1).map((group) => group.map((y) => (y - 1400) / 10)),
      meanSd: 100,
      shape: 0.001,
      rate: 1e-5,
      smallSd: 0.2,
    },
    "centred",
  ),
  oneWayLayout("long flat neck, not centred", { ...VAGUE_LAYOUT, shape: 0.01, rate: 0.0001 }, "not centred"),
];
