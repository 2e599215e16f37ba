test_that("the last class is open only if the file shows it", {
  expect_identical(read_rows("age,qx", "0,0.1", "1,1")$width, c(1, Inf))
  expect_identical(read_rows("age,qx", "0,0.1", "1,0.9")$width, c(1, 1))
  expect_identical(read_rows("age,lx,dx", "0,10,4", "1,6,6")$width, c(1, Inf))
  expect_identical(read_rows("age,mx", "95,0.3", "100,0.5")$width, c(5, Inf))
  expect_identical(read_rows("age,mx", "99,0.3", "100,0.5")$open, c(FALSE, NA))
  expect_identical(read_rows("age,qx", "95,0.3", "100,0.5")$width, c(5, 5))
})

test_that("a missing single age does not widen its neighbour", {
  expect_identical(read_rows("age,mx", paste0(c(0, 1, 3, 4), ",0.1"))$width[1:3], rep(1, 3))
})

test_that("probabilities per 1,000 are scaled on evidence, and else refused", {
  expect_identical(read_rows("age,qx,lx,dx", "0,250,100,25", "1,1000,75,75")$qx, c(0.25, 1))
  expect_identical(read_rows("age,qx (%)", "0,25%", "1,100%")$qx, c(0.25, 1))
  expect_mortmix_error(read_rows("age,mx", "0,4.1", "1,0.3"), "line 2.*`per`")
  file <- local_text("age,qx", "0,0.5", "1,1000")
  expect_mortmix_error(read_life_table(file), "line 3.*per = 1000")
  expect_identical(read_life_table(file, per = 1000)$qx, c(5e-4, 1))
})

test_that("repeated ages need a key, unless the rows are copies", {
  expect_mortmix_error(read_rows("age,qx", "0,0.1", "0,0.2"), "line 3.*line 2")
  expect_warning(x <- read_rows("age,qx", "0,0.1", "0,0.1"), "line 3", class = "mortmix_warning")
  expect_identical(nrow(x), 2L)
  x <- read_rows("id,area,age,qx", "1,A,0,0.1", "2,B,0,0.2", "3,A,5,1", "4,B,1,1")
  expect_identical(x$width, c(5, Inf, 1, Inf))
  expect_mortmix_error(read_rows("age,mx", paste0(0:2000, ",0.1")), "limit is 2,000")
})

test_that("a table gives the same result from a file as from a data frame", {
  table <- life_table(truth, age = 0:90)
  table <- transform(as.data.frame(table), deaths = dx, exposure = Lx)
  file <- withr::local_tempfile(fileext = ".csv")
  for (columns in list("dx", "lx", "qx", "mx", c("deaths", "exposure"))) {
    frame <- table[c("age", columns)]
    write.csv(frame, file, row.names = FALSE)
    expect_equal(life_table(read_life_table(file)), life_table(frame))
    expect_equal(fit_law(read_life_table(file), "makeham")$loglik, fit_law(frame, "makeham")$loglik)
  }
})

test_that("classes that serve other tables of a database are left out", {
  x <- read_rows("geo,age,mx", paste0(
    rep(c("A,", "B,"), each = 5), c("Y84", "Y85", "Y86", "Y_GE85", "Y_GE87"), ",",
    c(0.1, ":", ":", 0.2, ":", 0.1, 0.11, 0.12, 0.2, 0.3)
  ))
  expect_identical(x$age, c(84L, 85L, 84:87))
  expect_identical(x$mx[x$open], c(0.2, 0.3))
})

test_that("a choice of single ages is no abridged table", {
  expect_identical(read_rows("age;qx", paste0(c(55, 65, 75), " years;0,01"))$width, rep(1, 3))
})

test_that("an open subtotal goes, and a class is not lost to one of its parts", {
  read <- function(age, deaths, ...) read_life_table(local_frame(data.frame(age, deaths)), ...)
  x <- expect_silent(read(c(63:67, "65+"), c(1:5, 12)))
  expect_identical(x$deaths, 1:5 + 0)
  oldest <- c("75-79", "80-84", "85+", "100+")
  expect_warning(read(oldest, c(5, 6, 70, 2)), "only a part.* 70\\..*`labels`")
  expect_identical(read(oldest, c(5, 6, 70, 2), labels = c("100+" = NA))$deaths, c(5, 6, 70))
  youngest <- c("0-4", "under 1", "5-9", "10+")
  expect_mortmix_error(read(youngest, c(9, 7, 1, 50)), "two classes start at age 0.*`labels`")
  x <- read(youngest, c(9, 7, 1, 50), labels = c("under 1" = NA))
  expect_identical(x$deaths, c(9, 1, 50))
})

test_that("single ages of counts stay single where several rows are missing", {
  age <- c(0:6, 8, 10:20, 25, 30)
  x <- read_life_table(local_frame(data.frame(age, deaths = 1)))
  expect_identical(x$width[x$age %in% c(6, 8, 20)], c(1, 1, 5))
})
