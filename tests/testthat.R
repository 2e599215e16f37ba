library(testthat)
library(mortmix)

test_check("mortmix")
