import { Logger } from "@aws-lambda-powertools/logger";
import { Metrics, MetricUnit } from "@aws-lambda-powertools/metrics";

/** JSON lines. Those about a run carry its id as `run`. */
export const logger = new Logger({ serviceName: "nrst" });

const UNITS = { Tours: MetricUnit.Count, TourEffectiveness: MetricUnit.NoUnit, Dollars: MetricUnit.NoUnit };

/** Publishes through the log, in CloudWatch's embedded metric format. What is not known is left out. */
export function publishMetrics(stack: string, run: string, values: Record<keyof typeof UNITS, number>): void {
  const metrics = new Metrics({ namespace: "nrst", serviceName: stack });
  metrics.addMetadata("run", run);
  for (const name of Object.keys(UNITS) as (keyof typeof UNITS)[]) {
    if (Number.isFinite(values[name])) metrics.addMetric(name, UNITS[name], values[name]);
  }
  metrics.publishStoredMetrics();
}
