export { run } from "./runner/library.js";
export type { RunProgress } from "./runner/progress.js";
export type { RunOptions } from "./runner/run-options.js";
export { InputError, ModelError, type Warning } from "./shared/errors.js";
export * from "./shared/model/index.js";
export type { Result } from "./shared/run/stored/result.js";
