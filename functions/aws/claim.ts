import type { SFNClient } from "@aws-sdk/client-sfn";
import { InputError } from "../../shared/errors.js";
import { refuseLaterVersion } from "../../shared/run/stored/later-release.js";
import { CLAIM, CLAIM_VERSION, type Claim } from "../protocol/bucket-layout.js";
import { describeExecution } from "./executions.js";
import { jsonOf, type Objects } from "./objects.js";
import type { S3Store } from "./s3-store.js";

export interface Clients {
  objects: Objects;
  stepFunctions: SFNClient;
}

/** Takes the run for one execution. Of two that try at once, the conditional write lets one through. */
export async function claimRun(
  clients: Clients,
  store: S3Store,
  execution: string,
  assets: Claim["assets"] = {},
): Promise<void> {
  const address = store.addressOf(CLAIM);
  for (;;) {
    const seen = await clients.objects.get(address);
    const held = jsonOf<Claim>(seen);
    refuseLaterVersion(store, CLAIM, held?.formatVersion, CLAIM_VERSION);
    if (held && held.execution !== execution) {
      const holder = await describeExecution(clients.stepFunctions, held.execution);
      if (holder?.status === "RUNNING") {
        throw new InputError(`${store.place} is under way in execution ${holder.name}. Wait for it, or cancel it.`);
      }
    }
    const claim: Claim = { formatVersion: CLAIM_VERSION, execution, assets: { ...held?.assets, ...assets } };
    if (await clients.objects.replace(address, seen, JSON.stringify(claim))) return;
  }
}

/** Takes a run that no other execution has ever had. False if one has. */
export async function claimFirst({ objects }: Clients, store: S3Store, execution: string): Promise<boolean> {
  const claim: Claim = { formatVersion: CLAIM_VERSION, execution, assets: {} };
  const isCreated = await objects.replace(store.addressOf(CLAIM), undefined, JSON.stringify(claim));
  return isCreated || (await store.claim())?.execution === execution;
}
