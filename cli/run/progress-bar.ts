import type { RunProgress } from "../../runner/progress.js";
import { formatCount, formatDuration } from "../../shared/format.js";

const BAR_CELLS = 20;
/** The speed is averaged over the last so many seconds, so that the time left follows a change in speed. */
const WINDOW_SECONDS = 20;
/** No time left is shown before this many evaluations: until then the time is mostly start-up. */
const LEAST_EVALUATIONS = 100;
/** A log gets its first line after this long, and the later ones ever further apart. */
const FIRST_LINE_SECONDS = 2;
const LONGEST_GAP_SECONDS = 300;

interface Output {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

/** One line that is redrawn on a terminal; a line now and then anywhere else. */
export class ProgressBar {
  private readonly samples: { seconds: number; evaluations: number }[] = [];
  private readonly redraws: boolean;
  private readonly start: number;
  private nextLine = FIRST_LINE_SECONDS;
  private drawn = false;

  constructor(
    private readonly output: Output,
    private readonly now: () => number = () => performance.now() / 1000,
    env: NodeJS.ProcessEnv = process.env,
  ) {
    this.redraws = output.isTTY === true && env.TERM !== "dumb";
    this.start = now();
  }

  show(progress: RunProgress): void {
    const seconds = this.now() - this.start;
    const { stage, repairs, round, tours, evaluations, fraction } = progress;
    const left = this.secondsLeft(progress, seconds);
    const label = stage === "tours" ? "tours" : `${repairs ? "tuning again," : "tuning"} round ${round + 1}`;
    const count =
      stage === "tours"
        ? `${formatCount(tours.done)} of ${formatCount(tours.needed)}`
        : `${formatCount(evaluations)} evaluations`;
    const time =
      left === undefined
        ? ""
        : `, about ${formatDuration(Math.max(1, left)).replace(".0 s", " s")} left${stage === "tours" ? "" : " in it"}`;
    if (this.redraws) {
      const filled = Math.floor(BAR_CELLS * fraction);
      const line = `${label} ${"█".repeat(filled)}${"░".repeat(BAR_CELLS - filled)} ${count}${time}`;
      this.output.write(`\r${line.slice(0, (this.output.columns || 80) - 1)}\x1b[K`);
      this.drawn = true;
    } else if (seconds >= this.nextLine) {
      this.output.write(`${formatDuration(seconds)}: ${label}, ${count}${time}\n`);
      this.nextLine = seconds + Math.min(LONGEST_GAP_SECONDS, Math.max(FIRST_LINE_SECONDS, seconds / 2));
    }
  }

  clear(): void {
    if (this.drawn) this.output.write("\r\x1b[K");
    this.drawn = false;
  }

  private secondsLeft({ evaluations, evaluationsLeft }: RunProgress, seconds: number): number | undefined {
    const { samples } = this;
    if (evaluations !== samples.at(-1)?.evaluations) samples.push({ seconds, evaluations });
    while (samples.length > 2 && seconds - samples[1].seconds > WINDOW_SECONDS) samples.shift();
    const [first, last] = [samples[0], samples[samples.length - 1]];
    const speed = (last.evaluations - first.evaluations) / (last.seconds - first.seconds);
    return speed > 0 && evaluationsLeft > 0 && evaluations >= LEAST_EVALUATIONS
      ? Math.round(evaluationsLeft / speed)
      : undefined;
  }
}
