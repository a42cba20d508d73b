// How a number in a loop follows from its row's data and from what the loop leaves alone, so that it can be worked out
// again in another loop.
import type { Builder } from "../graph/builder.js";
import { type Block, type Counter, enclosing, everyNode, isLoop, type Node, VARYING } from "../graph/graph.js";
import { ELEMENT, FILL_ELEMENT, SET_ELEMENT } from "../graph/operations.js";
import { isFlat, isScalar } from "../syntax/tree.js";

export interface Recipe {
  /** The numbers that come from the row's data, each with a block that runs once a row and can see it. */
  predictors: { node: Node; block: Block }[];
  /** Adds the same operations to the present block, on other values of the predictors. */
  follow(values: Node[]): Node;
}

/** Whether it may repeat from row to row, as the counter and what is worked out from that alone do not. */
function mayRepeat(node: Node, loop: Block): boolean {
  if (!enclosing(node.block).includes(loop) || node === loop.counter?.index) return false;
  return node.operation === ELEMENT || !node.operation.isCheap || node.inputs.some((input) => mayRepeat(input, loop));
}

function isCounterFromOne(position: Node, { counter }: Block): boolean {
  return position === counter?.index && counter.from.name === "1";
}

/** For `mu[n]`: the write in an earlier loop that gave every element its value, if nothing has changed them since. */
function fillerOf({ operation, inputs: [vector, position] }: Node, loop: Block, graph: Builder): Node | undefined {
  if (operation !== ELEMENT || !vector.root || !isFlat(vector.root.type) || loop.writes.has(vector.root))
    return undefined;
  const write = graph.lastWrites.get(vector.root);
  if (!write || (write.operation !== SET_ELEMENT && write.operation !== FILL_ELEMENT)) return undefined;
  const { block } = write;
  const isAlwaysRun = enclosing(loop).includes(block.parent?.parent as Block) && !enclosing(block.parent).some(isLoop);
  const isWhole = isCounterFromOne(write.inputs[1], block) && block.counter?.to === vector.root.inputs[0];
  const strays = ({ operation, inputs }: Node): boolean =>
    operation.writes === true && inputs[0].root === vector.root && inputs[1] !== write.inputs[1];
  if (everyNode(block).some(strays)) return undefined;
  return isAlwaysRun && isWhole && block.isStatic && isCounterFromOne(position, loop) ? write : undefined;
}

/** Nothing, if the number depends on earlier turns or is sure to differ at each. `loop` is in no other loop. */
export function recipeOf(result: Node, loop: Block, graph: Builder): Recipe | undefined {
  const predictors: Recipe["predictors"] = [];
  /** In order, each node with the one that it is equal to, or else with nothing if it is to be worked out. */
  const steps = new Map<Node, Node | undefined>();
  const visible = enclosing(loop.parent);
  const visit = (node: Node, within: Block): boolean => {
    if (visible.includes(node.block) || steps.has(node) || predictors.some((each) => each.node === node)) return true;
    const { operation, inputs, level, type } = node;
    if (level < VARYING && enclosing(node.block).includes(within)) {
      predictors.push({ node, block: within === loop ? graph.block : within });
      return isScalar(type) && mayRepeat(node, within);
    }
    const { index } = within.counter as Counter;
    const isUnchanged = ({ root }: Node): boolean =>
      !root || !(loop.writes.has(root) || graph.isWrittenSince(root, index));
    if (!operation.key || operation.mayFail || !inputs.every(isUnchanged)) return false;
    // Under a branch, the rows of two loops would not line up.
    const write = graph.block === loop ? fillerOf(node, within, graph) : undefined;
    const isKnown = write ? visit(write.inputs[2], write.block) : inputs.every((input) => visit(input, within));
    steps.set(node, write?.inputs[2]);
    return isKnown;
  };
  if (!visit(result, loop)) return undefined;
  const follow = (values: Node[]): Node => {
    const copies = new Map(predictors.map(({ node }, k) => [node, values[k]]));
    const copyOf = (node: Node): Node => copies.get(node) ?? node;
    for (const [node, equal] of steps) {
      copies.set(node, equal ? copyOf(equal) : graph.add(node.operation, node.inputs.map(copyOf), node.type));
    }
    return copyOf(result);
  };
  return { predictors, follow };
}
