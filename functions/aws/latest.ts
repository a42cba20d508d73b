import { latestKey } from "../protocol/bucket-layout.js";
import type { Summary } from "../protocol/events.js";
import { jsonOf, type Objects } from "./objects.js";

/** Points `latest/NAME.json` to a result, unless a run that started later has finished first. */
export async function pointLatest(objects: Objects, bucket: string, name: string, summary: Summary): Promise<void> {
  const address = { bucket, key: latestKey(name) };
  for (;;) {
    const seen = await objects.get(address);
    if (Date.parse(jsonOf<Summary>(seen)?.startedAt ?? "") > Date.parse(summary.startedAt)) return;
    if (await objects.replace(address, seen, JSON.stringify(summary, null, 2))) return;
  }
}
