import type { Context } from "aws-lambda";
import { runItem } from "../shared/run/steps/item.js";
import type { ItemEvent } from "./protocol/events.js";
import { Environment, itemBilling } from "./steps/environment.js";
import { logger } from "./steps/telemetry.js";

const environment = new Environment();

/** One item of a Map: a batch of tours, or a lane of a tuning round. All that it found is in the store. */
export async function handler({ run, item, isInline }: ItemEvent, context: Context): Promise<0> {
  const stop = await runItem(environment.contextFor(run, context, itemBilling(isInline)), item);
  logger.info("Item done", { run: run.id, item, ...(stop === "overrun" ? { overran: true } : { failure: stop }) });
  return 0;
}
