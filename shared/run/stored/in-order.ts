/** Yields each input with what `read` gives for it, in order, with at most `ahead` reads under way or held. */
export async function* inOrder<Input, Output>(
  inputs: readonly Input[],
  read: (input: Input) => Promise<Output>,
  ahead: number,
): AsyncGenerator<[Input, Output]> {
  const pending: Promise<Output>[] = [];
  for (let index = 0, started = 0; index < inputs.length; index++) {
    while (started < inputs.length && pending.length < ahead) {
      const reading = read(inputs[started++]);
      // A failure is thrown when its turn comes; until then, or if the reader stops first, it is not unhandled.
      reading.catch(() => {});
      pending.push(reading);
    }
    yield [inputs[index], await (pending.shift() as Promise<Output>)];
  }
}
