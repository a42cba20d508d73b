/** The kernels of assembly/ as WebAssembly, in base 64. `npm run build` writes binary.js. */
export const BINARY: string;
