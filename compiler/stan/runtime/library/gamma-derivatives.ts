export { digamma, trigamma } from "../../../../shared/math/stdlib/gamma-derivatives.js";
