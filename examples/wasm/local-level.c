// The log likelihood of a random walk that is seen with noise, by the Kalman filter. To build local-level.wasm:
//   clang --target=wasm32 -O2 -nostdlib -Wl,--no-entry,--export-all,--allow-undefined,--strip-all \
//     -o local-level.wasm local-level.c

double log(double); // There is no C library here: the model supplies it.

#define LOG_TWO_PI 1.8378770664093453
#define CAPACITY 100000

// The model copies the series here before each call.
static double series[CAPACITY];
double *series_address(void) { return series; }
int series_capacity(void) { return CAPACITY; }

// The first level is normal(0, start_sd).
double log_likelihood(int length, double start_sd, double step_sd, double noise_sd) {
  double level = 0, variance = start_sd * start_sd, noise = noise_sd * noise_sd, total = 0;
  for (int t = 0; t < length; t++) {
    double surprise = series[t] - level, spread = variance + noise, gain = variance / spread;
    total -= 0.5 * (LOG_TWO_PI + log(spread) + surprise * surprise / spread);
    level += gain * surprise;
    variance = gain * noise + step_sd * step_sd;
  }
  return total;
}
