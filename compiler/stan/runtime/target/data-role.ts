/** A variable and one of its dimensions, from 0. */
export type Dimension = [variable: string, dimension: number];

/** What a program's text says of one of its data variables. */
export interface DataRole {
  name: string;
  /** The dimensions of other data that have it as their size. */
  sizes: Dimension[];
  /** Present for an array of integers that counts from 1 or is used as an index, so that text may stand for it. */
  index?: {
    /** The dimensions in which it is used as an index. */
    indexes: Dimension[];
    /** The names of its upper bound, and of the sizes of those dimensions. */
    counts: string[];
    /** The dimensions of parameters and other results that run over its values. */
    labels: Dimension[];
  };
}
