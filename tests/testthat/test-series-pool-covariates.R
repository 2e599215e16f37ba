# Villages whose log rates rise with `poverty`, and are higher by the coast.
villages <- function(count = 80L, people = 2000, seed = 1L) {
  withr::local_seed(seed)
  poverty <- seq(0, 10, length.out = count)
  place <- sample(c("coast", "hills", "plain"), count, replace = TRUE)
  level <- 0.06 * (poverty - 5) + 0.25 * (place == "coast") + stats::rnorm(count, sd = 0.03)
  do.call(rbind, lapply(seq_len(count), function(i) {
    life <- life_table(data.frame(age = 0:100, mx = town_rates(level[i])), breaks = five_years)
    exposure <- people * life$Lx / sum(life$Lx)
    data.frame(
      town = i, age = five_years, deaths = stats::rpois(20L, exposure * life$mx), exposure,
      poverty = poverty[i], place = place[i], code = paste0("E0", i), e0 = life$ex[1L]
    )
  }))
}
towns <- villages()
pooled <- pool_towns(towns, covariates = ~ poverty + place)
found <- as.data.frame(pooled)

test_that("covariates keep the gradient that pooling flattens, and report it", {
  slopes <- function(e0) stats::coef(stats::lm(e0 ~ found$poverty + found$place))[-1L]
  truth <- unname(slopes(found$e0_data))
  expect_equal(slopes(found$e0)[[1L]], truth[1L], tolerance = 0.15)
  expect_lt(slopes(pool_towns(towns)$estimates$e0)[[1L]] / truth[1L], 0.75)

  effects <- unlist(summary(pooled))
  names <- paste0("effect_", c("poverty", "place_hills", "place_plain"))
  expect_true(all(effects[paste0(names, "_lower")] < truth))
  expect_true(all(effects[paste0(names, "_upper")] > truth))
  raw <- stats::lm(e0_raw ~ poverty + place, found)
  width <- effects[["effect_poverty_upper"]] - effects[["effect_poverty_lower"]]
  expect_equal(width, unname(diff(stats::confint(raw)["poverty", ])), tolerance = 0.3)
  expect_output(print(pooled), "Effects on e0.*place_hills")
})

test_that("units and the order of categories do not matter, and noise costs little", {
  other <- transform(towns, poverty = 1e6 - 100 * poverty)
  other$place <- factor(other$place, c("plain", "hills", "coast"))
  other$poverty <- scale(other$poverty, scale = FALSE)
  again <- pool_towns(other, covariates = ~ poverty + place)
  expect_equal(again$estimates$e0, found$e0)
  expect_equal(summary(again)$effect_poverty, -summary(pooled)$effect_poverty / 100)
  expect_equal(summary(again)$effect_place_coast, -summary(pooled)$effect_place_plain)
  noisy <- pool_towns(towns, covariates = ~ poverty + place + sin(1000 * town))
  error <- function(e0) sqrt(mean((e0 - found$e0_data)^2))
  expect_lt(error(noisy$estimates$e0), 1.1 * error(found$e0))
})

test_that("the areas' columns and the covariates survive subset() and update()", {
  expect_equal(found$code, paste0("E0", 1:80))
  expect_equal(as.data.frame(update(pooled)), found)
  coast <- subset(pooled, place == "coast")
  expect_equal(coast$pooling$columns$code, found$code[found$place == "coast"])
  expect_equal(summary(coast)$effect_poverty, summary(pooled)$effect_poverty)
  curved <- update(coast, covariates = ~ poly(poverty, 2))
  expect_length(grep("^effect_poly", names(summary(curved))), 6L)
})

test_that("an effect that a pool cannot show is missing", {
  few <- towns[towns$town <= 12L, ]
  years <- rbind(cbind(few, year = 1), transform(few, year = 2, poverty = 3, place = "coast"))
  effects <- summary(pool_towns(years, covariates = ~ poverty + place))
  expect_equal(is.na(effects$effect_poverty), c(FALSE, TRUE))
  expect_equal(is.na(effects$effect_place_hills), c(FALSE, TRUE))
  expect_mortmix_warning(pool_towns(transform(few, poverty = 1), covariates = ~poverty), "ignored")
})

test_that("covariates that cannot serve are refused", {
  refused <- function(covariates, pattern, data = towns) {
    expect_mortmix_error(pool_towns(data, covariates = covariates), pattern)
  }
  refused("poverty", "must be a formula")
  refused(e0 ~ poverty, "no left side")
  refused(~deaths, "same value at all ages")
  refused(~ poverty * place, "interaction")
  refused(~ log(poverty), "infinite for an area \\(1\\)")
  refused(~ log(place), "cannot be computed")
  refused(~code, "at most 60")
  refused(~place, "missing.*\\(7\\)", transform(towns, place = replace(place, town == 7L, NA)))
  refused(~place, "missing.*\\(7\\)", transform(towns, place = ifelse(town == 7L, "", "coast")))
  refused(~poverty, "numbers as text", transform(towns, poverty = format(poverty, nsmall = 1L)))
  expect_mortmix_error(fit_series(towns, NULL, "town", covariates = ~poverty), "need `pool`")
})

test_that("a column with the name of a result takes no other column's name", {
  found <- as.data.frame(pool_towns(transform(towns[towns$town <= 3L, ], e0 = 1, e0_data = 2)))
  expect_equal(unlist(found[1L, c("e0_data_1", "e0_data")], use.names = FALSE), c(1, 2))
})

test_that("a series keeps its caller's variables only if its formula needs them", {
  few <- towns[towns$town <= 4L, ]
  pool <- function() {
    town <- function(x) 2 * x
    formulas <- c(~ exp(poverty), ~ town(poverty), ~ town(town))
    lapply(formulas, function(own) pool_towns(few, covariates = own))
  }
  pools <- pool()
  expect_identical(environment(pools[[1L]]$arguments$covariates), globalenv())
  for (pooled in pools) expect_equal(coef(update(pooled)), coef(pooled))
})
