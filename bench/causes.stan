// Pastrello's equations 4.3-4.13, with each class's deaths as the weight of one point.
functions {
  // xi, omega and lambda from the mean, standard deviation and skewness.
  vector direct(real mu, real sigma, real gamma) {
    real c = cbrt(2 * gamma / (4 - pi()));
    return [mu - sigma * c, sigma * sqrt(1 + c * c), c * sqrt(pi() / (2 - (pi() - 2) * c * c))]';
  }
}
data {
  int<lower=1> K;
  int<lower=1> J;
  vector[K] points;
  matrix[K, J] counts;
}
parameters {
  real<lower=0, upper=2.5> sd_mu;
  real<lower=0, upper=0.2> sd_gamma;
  vector<lower=0, upper=0.9>[J] alpha;
  vector<upper=75>[J] mu_m;
  vector<lower=0, upper=20>[J] sigma_m;
  vector<lower=-0.8, upper=0.995>[J] gamma_m;
  real mu_M;
  real<lower=0, upper=9> sigma_M;
  real<lower=-0.995, upper=0.995> gamma_M;
}
model {
  vector[3] late = direct(mu_M, sigma_M, gamma_M);
  vector[K] adult;
  for (k in 1:K) adult[k] = skew_normal_lpdf(points[k] | late[1], late[2], late[3]);
  for (j in 1:J) {
    vector[3] early = direct(mu_m[j], sigma_m[j], gamma_m[j]);
    for (k in 1:K) {
      real premature = skew_normal_lpdf(points[k] | early[1], early[2], early[3]);
      target += counts[k, j] * log_mix(alpha[j], premature, adult[k]);
    }
  }
  mu_m ~ normal(60, sd_mu);
  gamma_m ~ normal(0, sd_gamma);
  target += -J * (log(Phi(15 / sd_mu)) + log(Phi(0.995 / sd_gamma) - Phi(-0.8 / sd_gamma)));
  mu_M ~ normal(87, 2);
  gamma_M ~ skew_normal(-1, 0.5, 1);
}
