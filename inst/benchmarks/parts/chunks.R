# Logistic regression on files. They take 8 GB in the temporary folder, and are deleted at the end.
folder <- tempfile("chunks")
dir.create(folder)
files <- file.path(folder, seq_len(400))

write_chunks <- function(files) {
  future::plan(future::multisession, workers = 2)
  future.apply::future_lapply(files, future.seed = 1, function(file) {
    x <- (runif(25000 * 100) - 0.5) * sqrt(12) + rnorm(25000) / 2
    dim(x) <- c(25000, 100)
    writeBin(c(x, rbinom(25000, 1, plogis(x[, 1:20] %*% ((-1)^(1:20) / 1:20)))), file)
  })
}

read_chunk <- function(file) {
  connection <- file(file, "rb")
  on.exit(close(connection))
  x <- readBin(connection, "double", 25000 * 100)
  dim(x) <- c(25000, 100)
  list(x = x, y = readBin(connection, "double", 25000))
}
environment(read_chunk) <- baseenv()

in_chunks <- function(files, reader, workers) {
  if (workers > 1) future::plan(future::multisession, workers = workers)
  seconds <- system.time(fit <- lasso(chunked_data(files, reader), family = "binomial"))[[3]]
  of_workers <- if (workers > 1) future.apply::future_sapply(1:workers, function(i) megabytes())
  list(rows = nobs(fit), workers = workers, lambdas = length(fit$lambda), passes = fit$passes,
       kkt = max(fit$kkt), seconds = seconds, main_mb = megabytes(), worker_mb = max(0, of_workers))
}

# glmnet gets our lambdas, and stops at its default threshold.
in_memory <- function(files, reader) {
  chunks <- lapply(files, reader)
  x <- do.call(rbind, lapply(chunks, `[[`, "x"))
  y <- unlist(lapply(chunks, `[[`, "y"))
  rm(chunks)
  fit <- NULL
  times <- side_by_side(
    in_chunks = fit <- lasso(chunked_data(files, reader), family = "binomial"),
    in_memory = whole <- lasso(x, y, family = "binomial"),
    glmnet = peer <- glmnet::glmnet(x, y, "binomial", lambda = fit$lambda), rounds = 1
  )
  c(times, list(gap_to_memory = max(abs(coef(fit) - coef(whole))),
                gap_of_glmnet = max(abs(coef(peer) - coef(whole)))))
}

tryCatch(finally = unlink(folder, recursive = TRUE), {
  in_new_r(write_chunks, files)
  cases <- list(`1 million` = c(40, 1), `10 million` = c(400, 1), `on two` = c(400, 2))
  table <- report("Logistic, 100 columns, from files of 25,000 rows", names(cases), function(name) {
    in_new_r(in_chunks, files[seq_len(cases[[name]][1])], read_chunk, cases[[name]][2])
  })
  cat("Two workers are", signif(table$seconds[2] / table$seconds[3], 3), "times as fast as one\n")
  if (requireNamespace("glmnet", quietly = TRUE)) {
    report("The same beside fits in memory, in seconds", "1 million", function(name) {
      in_new_r(in_memory, files[1:40], read_chunk)
    })
  }
})
