import { expect, it } from "vitest";
import * as gammaDerivatives from "../../../../compiler/stan/runtime/library/gamma-derivatives.js";
import * as integrals from "../../../../compiler/stan/runtime/library/integrals.js";
import * as scalar from "../../../../compiler/stan/runtime/library/scalar.js";
import * as covariances from "../../../../compiler/stan/runtime/reverse/covariances-reverse.js";
import * as products from "../../../../compiler/stan/runtime/reverse/products-reverse.js";
import * as reductions from "../../../../compiler/stan/runtime/reverse/reductions-reverse.js";
import * as slopes from "../../../../compiler/stan/runtime/reverse/slopes.js";
import * as spectra from "../../../../compiler/stan/runtime/reverse/spectra-reverse.js";
import * as systems from "../../../../compiler/stan/runtime/reverse/systems-reverse.js";
import { checkExpressions } from "./checks.js";

const applied = (names: string, args: string) => names.split(" ").map((name) => `${name}(${args})`);
const list = (text: string) => text.split(/[;\n]/).map((each) => each.trim());

// s is about 1.3, and t about 0.6.
const OF_NUMBERS = [
  ...applied("abs sqrt cbrt square inv inv_sqrt inv_square exp exp2 expm1 log log2 log10 log1p log1m", "t"),
  ...applied("sin cos tan asin acos atan sinh cosh tanh asinh atanh logit inv_logit inv_cloglog", "t"),
  ...applied("log_inv_logit log1m_inv_logit log1p_exp erf erfc inv_erfc Phi Phi_approx inv_Phi std_normal_qf", "t"),
  ...applied("lgamma tgamma digamma trigamma lambert_w0 acosh", "s"),
  ...applied("abs lgamma tgamma log1m_exp log1p_exp inv_logit log_inv_logit", "-t"),
  ...applied("ceil floor round trunc step", "s").map((stepwise) => `t * ${stepwise}`),
  ...applied("pow hypot atan2 fdim fmod fmax fmin lmultiply log_sum_exp log_diff_exp log_inv_logit_diff", "s, t"),
  ...applied("beta lbeta lchoose log_rising_factorial log_falling_factorial gamma_p gamma_q owens_t", "s, t"),
  ...applied("rising_factorial falling_factorial ldexp", "s, 3"),
  ...applied("lmgamma modified_bessel_first_kind modified_bessel_second_kind", "2, s"),
  ...applied("inc_beta inv_inc_beta fma", "s, 2 + v[1], t"),
  ...list(`s + t; s - t; -s; s * t; s / t; s ^ 2; (-s) ^ 3; 2 ^ s; lambert_wm1(-t / 4); log_mix(t, s, v[1])
    binary_log_loss(0, t); binary_log_loss(1, t); log_modified_bessel_first_kind(s, t); student_t_qf(t, 3 * s, v[1], s)
    log_sum_exp(s, negative_infinity()); s + sqrt(0 * t); s > t ? s * t : log(-s); s < t ? log(-s) : s * t`),
];

const OF_VECTORS = [
  ...applied("sum mean variance sd prod log_sum_exp max min norm1 norm2 dot_self", "v"),
  ...applied("cumulative_sum softmax log_softmax sort_asc sort_desc reverse exp square to_row_vector", "v"),
  ...applied("dot_product distance squared_distance log_sum_exp fmax append_row append_col", "v, w"),
  ...applied("sum mean prod log_sum_exp max sd exp to_vector to_array_1d to_array_2d", "X"),
  ...list(`log(p); v .* w; v ./ w; s / 2 * v - t; p .^ v; v' * w; v * b'; exp({v, w}); softmax({v, w}); log_mix(p, v)
    log_mix(p, {v, w}); rep_vector(s, 4); rep_array(s, 2, 3); rep_array(v, 2); rep_matrix(s, 2, 3); rep_matrix(v, 2)
    rep_matrix(v', 2); head(v, 2); tail(v, 2); segment(v, 2, 2); append_row(s, v); append_array({s}, {t, s * t})
    to_matrix(e[1:6], 2, 3); to_matrix({s, t, 1, s}, 2, 2, 0); [s, 2, t]; [v', w']; v[{3, 1, 3}]; B[{2, 2}, 2:3]
    {v, w}[:, 2]; {v, w}[{2, 2}, 2:]; (s, v).2
    exp(s * x); log(s + x); exp(s * x + t) .* y; sum(exp(s * x)); inv_logit(s * x); log1p_exp(s * x)`),
];

const OF_MATRICES = [
  ...applied("crossprod tcrossprod transpose rows_dot_self columns_dot_self singular_values", "X"),
  ...applied("trace diagonal inverse determinant log_determinant matrix_exp symmetrize_from_lower_tri", "B"),
  ...applied("cholesky_decompose inverse_spd log_determinant_spd eigenvalues_sym", "A"),
  ...applied("quad_form quad_form_sym trace_quad_form mdivide_left_spd mdivide_left_tri_low", "A, X"),
  ...applied("quad_form quad_form_diag add_diag diag_post_multiply mdivide_left mdivide_left_tri_low", "B + A, v"),
  ...applied("rows_dot_product columns_dot_product matrix_exp_multiply append_row append_col", "A, B"),
  ...applied("mdivide_right mdivide_right_spd mdivide_right_tri_low", "X', A"),
  ...applied("gp_exp_quad_cov gp_exponential_cov gp_matern32_cov gp_matern52_cov", "to_array_1d(v), s, 3 * t"),
  ...list(`A * B; X * b; v' * X; design * v; X0 * b; B \\ X; v' / B; diag_pre_multiply(v, X); add_diag(A, s); diag_matrix(v)
    multiply_lower_tri_self_transpose(B); trace_gen_quad_form(X[1:2], B, X); chol2inv(cholesky_decompose(A))
    matrix_power(B, 3); scale_matrix_exp_multiply(t, B, X); square(eigenvectors_sym(A)); eigendecompose_sym(A).2
    row(B, 2); col(B, 2); block(B, 2, 1, 2, 2); sub_row(B, 2, 2, 2); sub_col(B, 1, 3, 2)
    design[7] * v; A .* B
    csr_matrix_times_vector(2, 3, w, {1, 3, 2}, {1, 3, 4}, v)
    csr_to_dense_matrix(2, 3, v, {1, 3, 2}, {1, 3, 4}); gp_exp_quad_cov({v}, {w, p}, s, {2 * t, 2, 3 * s})
    gp_periodic_cov(to_array_1d(v), s, t, 3 * s); gp_dot_prod_cov({v, w}, s); gp_dot_prod_cov({v}, {w, p}, s)`),
];

checkExpressions("derivatives of functions of numbers", OF_NUMBERS);
checkExpressions("derivatives of functions of vectors", OF_VECTORS);
checkExpressions("derivatives of functions of matrices", OF_MATRICES);

it("leaves no function that has a derivative out of the tables", () => {
  const text = [OF_NUMBERS, OF_VECTORS, OF_MATRICES].join(" ");
  const modules = [scalar, integrals, gammaDerivatives, slopes, covariances, products, reductions, spectra, systems];
  const untested = modules.flatMap(Object.keys).filter((name) => !new RegExp(`\\b${name}\\(`).test(text));
  const integers = ["choose", "int_step", "is_inf", "is_nan", "modulus", "to_int"];
  expect(new Set(untested)).toEqual(new Set([...integers, "divide", "multiply", "lowerTriangle"]));
});
