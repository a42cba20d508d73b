// The build inlines what the files of this folder import, so that users need not install its 160 small packages.
export { default as erf } from "@stdlib/math-base-special-erf";
export { default as erfc } from "@stdlib/math-base-special-erfc";
