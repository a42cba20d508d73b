import { Duration } from "aws-cdk-lib";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import * as sfn from "aws-cdk-lib/aws-stepfunctions";
import * as tasks from "aws-cdk-lib/aws-stepfunctions-tasks";
import { Construct } from "constructs";
import { FAULT_RETRIES } from "../functions/protocol/limits.js";
import { INLINE_ITEMS } from "../shared/planner/lambda.js";
import type { Functions } from "./functions.js";

interface DefinitionProps {
  functions: Functions;
  topic: ITopic;
  maxConcurrency: number;
  timeout: Duration;
}

const BACK_OFF = {
  interval: Duration.seconds(2),
  backoffRate: 2,
  maxDelay: Duration.minutes(1),
  jitterStrategy: sfn.JitterType.FULL,
};

/** Lambda did not take the call, so trying again costs a state transition and no more. */
const REFUSED: sfn.RetryProps = {
  ...BACK_OFF,
  errors: [
    "Lambda.TooManyRequestsException",
    "Lambda.ServiceException",
    "Lambda.AWSLambdaException",
    "Lambda.SdkClientException",
    "Lambda.ClientExecutionTimeoutException",
  ],
  maxAttempts: 10,
};

/** An item soon gives up, so that the Map does not wait for it. See functions/steps/throttling.ts. */
const ITEM_REFUSED: sfn.RetryProps = { ...REFUSED, maxAttempts: 3 };

/** A crash, a time-out or an error of S3. Bad input and a model's errors are returned, never thrown. */
const FAULT: sfn.RetryProps = { ...BACK_OFF, errors: [sfn.Errors.ALL], maxAttempts: FAULT_RETRIES };

const EXECUTION = {
  "arn.$": "$$.Execution.Id",
  "name.$": "$$.Execution.Name",
  "startedAt.$": "$$.Execution.StartTime",
};
const STEP = { "state.$": "$", "retries.$": "$$.State.RetryCount" };
const ITEMS = {
  itemsPath: "$.cursor.items",
  itemSelector: { "run.$": "$.run", "item.$": "$$.Map.Item.Value" },
  resultPath: "$.outcomes",
};

/**
 * start → (tune ⇄ Map of ladders) → (Map of tour batches ⇄ reduce) → finish.
 * functions/protocol/events.ts types the payloads.
 */
export class Definition extends Construct {
  readonly body: sfn.DefinitionBody;

  constructor(
    scope: Construct,
    id: string,
    private readonly props: DefinitionProps,
  ) {
    super(scope, id);
    const { functions } = props;
    const start = this.step("Start", functions.tune, { step: "start", "input.$": "$.input", execution: EXECUTION });
    const tune = this.step("Tune", functions.tune, { step: "tune", ...STEP });
    const reduce = this.step("Reduce", functions.reduce, { step: "reduce", ...STEP });
    const finish = this.ending();

    const choice = new sfn.Choice(this, "What next?");
    const nextIs = (next: string): sfn.Condition => sfn.Condition.stringEquals("$.cursor.next", next);
    const isInline = sfn.Condition.booleanEquals("$.cursor.isInline", true);
    for (const [next, name, after] of [
      ["ladders", "Ladders", tune],
      ["tours", "Tours", reduce],
    ] as const) {
      const map = this.fanOut(name, after);
      const wait = new sfn.Wait(this, `Back off before ${next}`, { time: sfn.WaitTime.secondsPath("$.backOff") });
      choice.when(sfn.Condition.and(nextIs(next), sfn.Condition.numberGreaterThan("$.backOff", 0)), wait.next(map));
      choice.when(sfn.Condition.and(nextIs(next), isInline), this.inlineMap(`${name} inline`, after));
      choice.when(nextIs(next), map);
    }
    choice.when(nextIs("duplicate"), new sfn.Succeed(this, "Delivered before", { outputPath: "$.output" }));
    choice.when(nextIs("tune"), tune).when(nextIs("reduce"), reduce).otherwise(finish);
    for (const step of [start, tune, reduce]) step.addCatch(finish, { resultPath: "$.error" }).next(choice);

    // The input may be any JSON, and a catcher can add its error only to an object.
    const receive = new sfn.Pass(this, "Receive", { parameters: { "input.$": "$" } });
    this.body = sfn.DefinitionBody.fromChainable(receive.next(start));
  }

  private invoke(name: string, lambdaFunction: IFunction, payload?: object): tasks.LambdaInvoke {
    return new tasks.LambdaInvoke(this, name, {
      lambdaFunction,
      payload: payload && sfn.TaskInput.fromObject(payload),
      payloadResponseOnly: true,
      retryOnServiceExceptions: false,
      taskTimeout: sfn.Timeout.duration(this.props.timeout.plus(Duration.minutes(1))),
    });
  }

  private step(name: string, lambdaFunction: IFunction, payload: object): sfn.TaskStateBase {
    return this.invoke(name, lambdaFunction, payload).addRetry(REFUSED).addRetry(FAULT);
  }

  /**
   * An item that crashes or times out is not retried here but planned again by the step after the Map, which
   * charges it against the budget first. Only the error's name is kept, so that the Map's output stays small.
   */
  private fanOut(name: string, after: sfn.IChainable): sfn.DistributedMap {
    const lost = new sfn.Pass(this, `${name}: item lost`, { outputPath: "$.Error" });
    const item = this.invoke(`${name}: run item`, this.props.functions.tour).addRetry(ITEM_REFUSED).addCatch(lost);
    const map = new sfn.DistributedMap(this, name, {
      label: name,
      mapExecutionType: sfn.StateMachineType.STANDARD,
      maxConcurrency: this.props.maxConcurrency,
      ...ITEMS,
    });
    map.itemProcessor(item).addCatch(after, { resultPath: "$.mapError" }).next(after);
    return map;
  }

  /** For a few short items. It starts no child executions. Its items get no retries, which would fill the history. */
  private inlineMap(name: string, after: sfn.IChainable): sfn.Map {
    const lost = new sfn.Pass(this, `${name}: item lost`, { outputPath: "$.Error" });
    const item = this.invoke(`${name}: run item`, this.props.functions.tour).addCatch(lost);
    const itemSelector = { ...ITEMS.itemSelector, isInline: true };
    const map = new sfn.Map(this, name, { ...ITEMS, itemSelector, maxConcurrency: INLINE_ITEMS });
    map.itemProcessor(item).addCatch(after, { resultPath: "$.mapError" }).next(after);
    return map;
  }

  /** Tells the topic how the execution went. For the errors that no state can catch, see watch.ts. */
  private ending(): sfn.IChainable {
    const finish = this.step("Finish", this.props.functions.reduce, {
      step: "finish",
      "state.$": "$",
      execution: EXECUTION,
    });
    const outcome = new sfn.Choice(this, "Failed?")
      .when(
        sfn.Condition.stringEquals("$.status", "failed"),
        new sfn.Fail(this, "Failed", { errorPath: "$.error", causePath: "$.cause" }),
      )
      .otherwise(new sfn.Succeed(this, "Done"));
    const notify = new tasks.SnsPublish(this, "Notify", {
      topic: this.props.topic,
      subject: sfn.JsonPath.format("nrst run {}", sfn.JsonPath.stringAt("$.status")),
      message: sfn.TaskInput.fromText(sfn.JsonPath.jsonToString(sfn.JsonPath.objectAt("$"))),
      resultPath: sfn.JsonPath.DISCARD,
    });
    // A notification that cannot be sent must not fail a run that succeeded.
    notify.addRetry(FAULT).addCatch(outcome, { resultPath: sfn.JsonPath.DISCARD }).next(outcome);
    // Finish may be refused too. The run's own failure, if it had one, is then still the cause to give.
    const failedWith = (name: string, id: string, cause: string): sfn.IChainable => {
      const parameters = { formatVersion: 1, "id.$": id, status: "failed", error: "SystemError", "cause.$": cause };
      return new sfn.Pass(this, `Could not finish: ${name}`, { parameters }).next(notify);
    };
    const has = sfn.Condition.isPresent;
    const name = "$$.Execution.Name";
    const unfinished = new sfn.Choice(this, "Could not finish")
      .when(has("$.error"), failedWith("crashed", name, "States.JsonToString($.error)"))
      .when(has("$.cursor.failure"), failedWith("failed", name, "$.cursor.failure.message"))
      .otherwise(failedWith("no output", "$.run.id", "States.JsonToString($.finishError)"));
    finish.addCatch(unfinished, { resultPath: "$.finishError" }).next(notify);
    return finish;
  }
}
