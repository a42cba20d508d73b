data {
  int<lower=1> N;
  vector[N] y;
}
parameters {
  real mu;
  real<lower=0> tau;
  vector[N] theta;
}
model {
  mu ~ normal(0, 5);
  tau ~ lognormal(0, 1);
  theta ~ normal(mu, tau);
  y ~ normal(theta, 1);
}
