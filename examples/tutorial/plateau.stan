// More light never does harm: growth levels off, and is half of its top at half_light (Monod's curve).
data {
  int N;                                // rows
  int J;                                // lakes
  array[N] int<lower=1, upper=J> lake;
  vector[N] light;
  vector[N] growth;
  real<lower=0> prior_sd;               // how unsure we are of log(half_light)
}
parameters {
  vector<lower=0>[J] top;               // each lake's fastest growth
  real<lower=0> half_light;
  real<lower=0> sigma;
}
transformed parameters {
  vector[N] mu = top[lake] .* light ./ (half_light + light);
}
model {
  top ~ lognormal(0, 0.5);
  half_light ~ lognormal(log(100), prior_sd);
  sigma ~ lognormal(log(0.1), 1);
  growth ~ normal(mu, sigma);
}
generated quantities {
  array[N] real growth_rep = normal_rng(mu, sigma);
  vector[N] log_lik;
  for (n in 1:N) log_lik[n] = normal_lpdf(growth[n] | mu[n], sigma);
}
