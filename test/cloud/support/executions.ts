import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import * as sfn from "@aws-sdk/client-sfn";
import type { State } from "../../../functions/protocol/events.js";
import { openCloudRun } from "../../../runner/cloud/find-run.js";
import type { Deployment } from "../../../runner/cloud/stack.js";
import { type Result, readResult } from "../../../shared/run/stored/result.js";

/** Asks until the answer is something. */
export async function until<T>(ask: () => Promise<T | undefined | false>, seconds = 500): Promise<T> {
  for (const end = Date.now() + seconds * 1000; Date.now() < end; await sleep(200)) {
    const answer = await ask();
    if (answer) return answer;
  }
  throw new Error(`Nothing came of ${ask}`);
}

/** An execution started through the API, as from the console or another program. */
export class Execution {
  constructor(
    private readonly stack: Deployment,
    readonly executionArn: string,
  ) {}

  static async start(stack: Deployment, input: unknown, name: string = randomUUID()): Promise<Execution> {
    const { executionArn = "" } = await stack.stepFunctions.send(
      new sfn.StartExecutionCommand({ stateMachineArn: stack.stateMachine, name, input: JSON.stringify(input) }),
    );
    return new Execution(stack, executionArn);
  }

  ended(seconds?: number): Promise<sfn.DescribeExecutionOutput> {
    return until(async () => {
      const found = await this.stack.stepFunctions.send(
        new sfn.DescribeExecutionCommand({ executionArn: this.executionArn }),
      );
      return found.status !== "RUNNING" && found;
    }, seconds);
  }

  /** The result.json that the output points to. */
  async result(seconds?: number): Promise<Result> {
    const { status, output = "", cause } = await this.ended(seconds);
    if (status !== "SUCCEEDED") throw new Error(`The execution ${status}: ${cause}`);
    return (await readResult((await openCloudRun(this.stack, JSON.parse(output).id)).store)) as Result;
  }

  async history(): Promise<sfn.HistoryEvent[]> {
    const pages = sfn.paginateGetExecutionHistory(
      { client: this.stack.stepFunctions },
      { executionArn: this.executionArn },
    );
    const events: sfn.HistoryEvent[] = [];
    for await (const page of pages) events.push(...(page.events ?? []));
    return events;
  }

  /** What the states of this name handed on, in order. */
  async outputsOf(name: "Tune" | "Reduce" | "Ladders" | "Tours"): Promise<State[]> {
    return (await this.history()).flatMap(({ stateExitedEventDetails: exit }) =>
      exit?.name === name || exit?.name === `${name} inline` ? [JSON.parse(exit.output ?? "")] : [],
    );
  }

  /** The names of the errors that steps and items ended with. */
  async errors(): Promise<{ steps: string[]; items: string[] }> {
    const maps = [...(await this.outputsOf("Ladders")), ...(await this.outputsOf("Tours"))];
    // An inline Map's items write into the same history.
    let isInMap = false;
    const ofSteps = (await this.history()).filter(({ type }) => {
      if (type === "MapStateEntered" || type === "MapStateExited") isInMap = type === "MapStateEntered";
      return !isInMap;
    });
    return {
      steps: ofSteps.flatMap((event) => event.taskFailedEventDetails?.error ?? []),
      items: maps.flatMap(({ outcomes = [] }) => outcomes.filter((outcome) => outcome !== 0)),
    };
  }

  /** The most child executions that were under way at one moment. */
  async mostAtOnce(): Promise<number> {
    const client = this.stack.stepFunctions;
    const { mapRuns = [] } = await client.send(new sfn.ListMapRunsCommand({ executionArn: this.executionArn }));
    const spans: [number, number][] = [];
    for (const { mapRunArn } of mapRuns) {
      const { executions = [] } = await client.send(new sfn.ListExecutionsCommand({ mapRunArn }));
      for (const { startDate, stopDate } of executions) spans.push([Number(startDate), Number(stopDate)]);
    }
    return Math.max(...spans.map(([moment]) => spans.filter(([from, to]) => from <= moment && moment < to).length));
  }
}
