import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { ListExecutionsCommand, paginateGetExecutionHistory } from "@aws-sdk/client-sfn";
import { run } from "../../index.js";
import { findDeployment } from "../../runner/cloud/stack.js";
import { bootstrap, deploy, ROOT } from "../../scripts/cdk.js";
import { startEmulator } from "../../scripts/emulator.js";
import sleepyModel from "./sleepy-model.js";

const WORKERS = 16;
const PRECISION = 0.09;

/** One execution of thousands of tour invocations on the emulator, held against the local run. */
export async function manyInvocations(folder: string): Promise<void> {
  const emulator = await startEmulator(WORKERS);
  try {
    await bootstrap(folder);
    await deploy(join(folder, "assembly"), "node --import tsx bench/cloud/app.ts");
    const model = join(ROOT, "bench/cloud/sleepy-model.ts");
    const { run: facts, ...cloud } = await run({ model, precision: PRECISION, cloud: "Bench" });
    const { run: _, ...local } = await run({ model: sleepyModel, precision: PRECISION });

    const { stepFunctions: client, stateMachine: stateMachineArn } = await findDeployment("Bench");
    const { executions = [] } = await client.send(new ListExecutionsCommand({ stateMachineArn }));
    let invocations = 0;
    let largestPayload = 0;
    for await (const { events = [] } of paginateGetExecutionHistory(
      { client },
      { executionArn: executions[0].executionArn },
    )) {
      for (const { stateExitedEventDetails: exit } of events) {
        largestPayload = Math.max(largestPayload, exit?.output?.length ?? 0);
        if (exit?.name === "Tours") invocations += JSON.parse(exit.output ?? "").outcomes.length;
      }
    }
    const sameBits = isDeepStrictEqual(cloud, local);
    console.table({
      executions: executions.length,
      "tour invocations": invocations,
      Maps: facts.timings.maps,
      workers: facts.workers,
      tours: cloud.tours.count,
      seconds: Math.round(facts.timings.elapsedSeconds),
      "largest payload, bytes": largestPayload,
      "same bits as the local run": sameBits,
    });
    if (!sameBits || invocations < 2000) process.exitCode = 1;
  } finally {
    await emulator.stop();
  }
}
