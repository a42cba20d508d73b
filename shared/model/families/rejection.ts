/** Makes the point impossible, as Stan's domain errors do. It is common, so it is no Error: those capture a stack. */
export class Rejection {
  /** A `suspect` rejection hints at a mistake in the program rather than at the edge of its support. */
  constructor(
    readonly message: string,
    readonly suspect: boolean,
  ) {}
}

export function reject(message: string, suspect = false): never {
  throw new Rejection(message, suspect);
}
