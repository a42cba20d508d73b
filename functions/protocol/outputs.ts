/** The descriptions of the stack's outputs, by which the command finds them wherever the construct lies. */
export const OUTPUTS = {
  stateMachine: "nrst: the state machine",
  bucket: "nrst: the bucket of the runs",
  topic: "nrst: the topic that hears of each run's end",
} as const;
