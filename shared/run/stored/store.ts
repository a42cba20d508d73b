/** The objects of one run, in a folder or a bucket. Keys are relative and use `/`; layout.ts lists them. */
export interface Store {
  /** The folder or `s3://` address, for messages. */
  readonly place: string;
  /** The object's bytes, or undefined if there is none. With `firstBytes`, it may leave out those after that many. */
  get(key: string, firstBytes?: number): Promise<Uint8Array | undefined>;
  /** Writes atomically: a reader sees the old object or the new one, never a part. */
  put(key: string, body: Uint8Array | string): Promise<void>;
  /** Like `put`, but only where there is no object yet; false if there was one. */
  create(key: string, body: Uint8Array | string): Promise<boolean>;
  /** Every key in a folder such as `scratch/tours/`, in any order. */
  list(folder: string): Promise<string[]>;
  /** Removes scratch objects. One that is already gone is no error. */
  delete(keys: readonly string[]): Promise<void>;
}
