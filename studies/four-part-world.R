# The free four-part model on the UN's tables: against Heligman-Pollard, and where its premature
# component goes. Writes vignettes/sources/results/four-part-world.csv. Needs MORTMIX_DATA.

library(mortmix)
source("studies/un-tables.R")

un <- un_tables()
sahel <- c("Burkina Faso", "Chad", "Gambia", "Mali", "Mauritania", "Niger", "Senegal")
rival <- as.data.frame(fit_countries(un, law = "heligman_pollard", likelihood = "multinomial"))

results <- lapply(list(free = NULL, young = c(mu_m = 50)), function(upper) {
  found <- as.data.frame(fit_countries(un, model = "four_part", upper = upper))
  wins <- found$AIC < rival$AIC
  steps <- unlist(tapply(found$share_premature, found[c("country", "sex")], diff))
  data.frame(
    wins = mean(wins), wins_sahel = mean(wins[found$country %in% sahel]),
    error = stats::median(found$error), takes_over = mean(found$takes_over),
    jumps = mean(abs(steps) > 0.2), highest_kappa = max(found$kappa_I)
  )
})
write_results(cbind(bounds = names(results), do.call(rbind, results)), "four-part-world")
