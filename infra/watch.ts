import { Rule } from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { IStateMachine } from "aws-cdk-lib/aws-stepfunctions";
import type { Construct } from "constructs";

/**
 * `States.Runtime`, `States.DataLimitExceeded` and a full history end an execution where it stands, past every catcher.
 * This rule hands each failed execution to a function, which tells the topic of those.
 */
export function watchFailures(scope: Construct, machine: IStateMachine, handler: IFunction): Rule {
  return new Rule(scope, "Failures", {
    description: "nrst: executions that failed",
    eventPattern: {
      source: ["aws.states"],
      detailType: ["Step Functions Execution Status Change"],
      detail: { stateMachineArn: [machine.stateMachineArn], status: ["FAILED", "TIMED_OUT"] },
    },
    targets: [new LambdaFunction(handler)],
  });
}
