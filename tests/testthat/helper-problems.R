# Fractions through gmp's own parser.
q <- function(...) gmp::as.bigq(c(...))
num <- function(x) gmp::asNumeric(x)

gaussian_problem <- function(n, p, seed = 1) {
  set.seed(seed)
  K <- matrix(rnorm(n * p), n, dimnames = list(NULL, paste0("v", seq_len(p))))
  signal <- seq_len(min(p, 4))
  list(K = K, y = drop(K[, signal, drop = FALSE] %*% c(3, -2, 1.5, 1)[signal]) + rnorm(n))
}

integer_matrix <- function(n, p, values = -9:9) matrix(sample(values, n * p, replace = TRUE), n)

# The paper's second example, and the matrix with a tie at y = (1, -1).
paper <- list(K = rbind(c(-3, 4, 4), c(-5, 1, 4), c(5, 1, -4)), y = c(24, 17, -7))
A <- rbind(c(1, 2), c(0, 1))

as_operator <- function(K) {
  linear_operator(function(x) as.vector(K %*% x), function(e) as.vector(crossprod(K, e)), dim(K))
}

as_exact_operator <- function(K) {
  K <- gmp::as.bigq(K)
  linear_operator(function(x) gmp::`%*%`(K, x), function(e) gmp::`%*%`(t(K), e), dim(K))
}

read_cases <- function(name) {
  testthat::skip_if_not_installed("jsonlite")
  by_columns <- function(rows) gmp::matrix.bigq(q(unlist(rows)), ncol = length(rows))
  lapply(jsonlite::read_json(testthat::test_path("cases", paste0(name, ".json"))), function(case) {
    list(name = case$name, K = t(by_columns(case$K)), y = q(unlist(case$y)),
         w = q(unlist(case$penalty_weights)), lambda = q(unlist(case$lambda)),
         answer = by_columns(c(case$nodes, case$fits)))
  })
}

diabetes_data <- function() {
  testthat::skip_if_not_installed("lars")
  found <- new.env()
  utils::data("diabetes", package = "lars", envir = found)
  list(x = unclass(found$diabetes$x), y = found$diabetes$y)
}

# Each piece of text that the code draws, with the point where it starts and whether it is upright.
drawn_pieces <- function(code) {
  file <- withr::local_tempfile(fileext = ".pdf")
  withr::with_pdf(file, code, compress = FALSE, useKerning = FALSE)
  lines <- grep("\\) Tj$", readLines(file, warn = FALSE), value = TRUE, useBytes = TRUE)
  placing <- strsplit(sub("^.* Tf (.*) Tm .*$", "\\1", lines, useBytes = TRUE), " ")
  number <- function(i) as.numeric(vapply(placing, `[`, "", i))
  data.frame(text = sub("^.*?\\((.*)\\) Tj$", "\\1", lines, useBytes = TRUE), x = number(5),
             y = number(6), upright = number(2) == 0)
}

drawn_text <- function(code) drawn_pieces(code)$text

# A fit's coefficients at a large, a small and no penalty.
some_coefficients <- function(fit) coef(fit, lambda = fit$lambda[1] * c(0.5, 0.01, 0))

# Near-infrared spectra: 60 rows of 401 nearly dependent columns, `NIR`, and their `octane`.
gasoline_data <- function() {
  testthat::skip_if_not_installed("pls")
  pls::gasoline
}

# Under torture, R collects garbage once in this many allocations. The release check makes it 1.
torture_step <- function() as.integer(Sys.getenv("L1PATH_TORTURE_STEP", "100"))
