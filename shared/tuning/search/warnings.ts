import type { Warning } from "../../errors.js";
import type { SearchOutcome } from "./rounds.js";

const CODE = "search-incomplete";

export function unseenModesWarning({ reach, unseenShare }: Pick<SearchOutcome, "reach" | "unseenShare">): Warning {
  const count = (value: number): string => value.toLocaleString("en-US");
  return {
    code: CODE,
    message:
      `New modes were still turning up when the search ended, after ${count(reach.starts)} starts. Of the ` +
      `${count(reach.modesFound)} found, those seen only once or too many to list hold ${Math.ceil(100 * unseenShare)}% of the ` +
      `mass, and as much again may be in modes that no estimate includes. Look further with --search ${Math.max(100_000, 10 * reach.starts)}.`,
  };
}

export function offFitWarning(): Warning {
  return {
    code: CODE,
    message:
      "Fresh particles from the prior kept landing in parts of the posterior that tuning had not yet seen, so there " +
      "may be more of them. Raise --particles and --search, and compare with another --seed.",
  };
}
