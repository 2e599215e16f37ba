# Draws the README's figure. Needs the installed package and pngquant.

library(mortmix)

rates <- 365.25 * survival::survexp.us[, , as.character(1970:2014)]
us <- as.data.frame.table(rates, responseName = "mx")
series <- fit_series(us, by = "sex", shared = "world")
picture <- "man/figures/README-comparison.png"
png(picture, width = 1000, height = 400, res = 110, pointsize = 11)
plot(series, terms = c("share_premature", "risk_15_60"))
invisible(dev.off())
system2("pngquant", c("--force", "--strip", "--ext", ".png", "64", picture))
