/**
 * The most items of one Map. Each leaves an error's name in the state at worst, which must fit into 256 KiB;
 * and S3 takes 3,500 writes a second under one prefix.
 */
export const MAX_CONCURRENCY = 3000;

/** The most steps of one execution, retries included, so that its history stays under 25,000 events. */
export const MAX_STEPS = 1400;

/** How often a step that crashed or timed out is tried again. */
export const FAULT_RETRIES = 2;

/** Where a message is cut, in characters. The cause of a failed execution may have 32,768. */
const MAX_MESSAGE = 2000;

/** The most warnings that an execution's output repeats from result.json. */
export const MAX_WARNINGS = 12;

export const cut = (message: string): string =>
  message.length > MAX_MESSAGE ? `${message.slice(0, MAX_MESSAGE - 1)}…`.replace(/[\ud800-\udbff]…$/, "…") : message;
