/** Every version of the stored format. docs/formats.md says how to add one. */
import type { Format, Migrations } from "./migration.js";
import type * as v1 from "./v1.js";

type Formats = [v1.Format];

export const MIGRATIONS: Migrations<Formats> = [];

/** The format that this release writes. */
export type Current = Formats extends [...Format[], infer Last extends Format] ? Last : never;
