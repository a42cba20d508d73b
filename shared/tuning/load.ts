/** How the evaluations of some independent tasks were spread among them. */
export interface Load {
  tasks: number;
  evaluations: number;
  /** The sum of each task's evaluations squared, and the most of any. */
  squares: number;
  longest: number;
}

/** A round of populations before it has run. `particles` are those that move in one pass. */
export interface PassGuess {
  tasks: number;
  evaluations: number;
  passes: number;
  particles: number;
}

/** A closed round, as far as its time on any number of workers follows from it. */
export interface RoundLoad extends Load {
  stage: string;
  /** The passes of a round of populations, in which each particle's move is a task. See smc/passes.ts. */
  passes?: Load[];
  /** What that round was expected to be, which is what the choice to divide it goes by. */
  guess?: PassGuess;
}

export function loadOf(costs: number[]): Load {
  const load = { tasks: 0, evaluations: 0, squares: 0, longest: 0 };
  for (const cost of costs) addTask(load, cost);
  return load;
}

export function addTask(load: Load, evaluations: number): void {
  load.tasks++;
  load.evaluations += evaluations;
  load.squares += evaluations ** 2;
  load.longest = Math.max(load.longest, evaluations);
}

/** The passes of populations that move side by side: all their first passes together, then all their second, and so on. */
export function sideBySide(populations: Load[][]): Load[] {
  const passes: Load[] = [];
  for (const own of populations) {
    own.forEach(({ tasks, evaluations, squares, longest }, index) => {
      passes[index] ??= loadOf([]);
      passes[index].tasks += tasks;
      passes[index].evaluations += evaluations;
      passes[index].squares += squares;
      passes[index].longest = Math.max(passes[index].longest, longest);
    });
  }
  return passes;
}

/** The evaluations that must wait on one another, given unlimited workers. */
export function criticalPathOf(round: RoundLoad): number {
  return (round.passes ?? [round]).reduce((sum, { longest }) => sum + longest, 0);
}
