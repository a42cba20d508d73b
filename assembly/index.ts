// The SIMD kernels, in AssemblyScript. scripts/assemble.ts compiles them, and compiler/stan/runtime/simd calls them.
// They keep nothing in memory: the caller lays all of it out.
export * from "./products";
export * from "./rows";
