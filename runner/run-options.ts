import type { DataSettings } from "../shared/data/options.js";
import type { Model } from "../shared/model/target.js";
import type { Job } from "../shared/run/job.js";
import type { DataSource } from "./data-files.js";
import type { RunProgress } from "./progress.js";

/** What to run, and any of the command's settings in camel case. */
export interface RunOptions extends Partial<Job>, DataSettings {
  /** A model file, which runs on worker threads; or a model object, which runs on the calling thread. */
  model: string | URL | Model;
  /** The values, the path of a file, or several of either, which are merged. */
  data?: DataSource | readonly DataSource[];
  /** The run's folder. Without one the run leaves no files, and cannot be resumed. */
  out?: string | URL;
  /** The name of a deployed stack to run on. `model` must then be a file. */
  cloud?: string;
  /** Called a few times a second. */
  onProgress?: (progress: RunProgress) => void;
  /** Aborting saves the work so far, and rejects with the signal's reason. */
  signal?: AbortSignal;
}
