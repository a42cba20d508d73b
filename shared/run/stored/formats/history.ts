/** Every version of the stored format. CONTRIBUTING.md says how to add one. */
import type { BatchState } from "../../../estimate/batch.js";
import type { TaskState, TuningState } from "../../../tuning/rounds.js";
import type { Format, Migrations } from "./migration.js";
import type * as v1 from "./v1.js";
import { toVersion2 } from "./v1-to-v2.js";
import type * as v2 from "./v2.js";

/** Only the release that writes a format reads its unfinished work. */
interface Unfinished {
  round: Omit<TuningState, keyof v2.TuningState>;
  task: TaskState;
  tour: NonNullable<BatchState["underWay"]>;
}

type Formats = [v1.Format, v2.Format<Unfinished>];

export const MIGRATIONS: Migrations<Formats> = [toVersion2<Unfinished>()];

/** The format that this release writes. */
export type Current = Formats extends [...Format[], infer Last extends Format] ? Last : never;
