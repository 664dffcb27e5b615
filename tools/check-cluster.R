# Run by tools/check-cluster.sh, with the network namespace of each worker as an argument.
library(l1path)
hosts <- commandArgs(trailingOnly = TRUE)

start_cluster <- function() {
  nodes <- lapply(seq_along(hosts), function(i) {
    parallelly::makeClusterPSOCK(
      "localhost", master = sprintf("10.0.%d.1", i), setup_strategy = "sequential",
      rscript = c("ip", "netns", "exec", hosts[i], file.path(R.home("bin"), "Rscript")),
      rscript_libs = .libPaths()
    )
  })
  cluster <- do.call(c, nodes)
  networks <- parallel::clusterEvalQ(cluster, Sys.readlink("/proc/self/ns/net"))
  stopifnot(!anyDuplicated(c(Sys.readlink("/proc/self/ns/net"), unlist(networks))))
  future::plan(future::cluster, workers = cluster)
  cluster
}

# What has crossed the links to all workers so far, with the headers of TCP and IP.
link_bytes <- function() {
  total <- function(way) {
    files <- sprintf("/sys/class/net/worker%d/statistics/%s_bytes", seq_along(hosts), way)
    sum(vapply(files, scan, 1, quiet = TRUE))
  }
  c(to_workers = total("tx"), from_workers = total("rx"))
}

show_traffic <- function(title, bytes) {
  cat("\n", title, ": kB for each of ", length(hosts), " workers\n", sep = "")
  print(round(bytes / 1000 / length(hosts)))
}

files <- file.path(tempdir(), paste0(1:20, ".rds"))
set.seed(1)
for (file in files) {
  x <- matrix(rnorm(15000 * 100), ncol = 100) + rnorm(15000) / 2
  saveRDS(list(x = x, y = rbinom(15000, 1, plogis(x[, 1:10] %*% (1 / 1:10)))), file,
          compress = FALSE)
}
data <- chunked_data(files, readRDS)
fit_here <- lasso(data, family = "binomial")
gram_here <- gram_from_chunks(files, readRDS)

options(width = 120)
cluster <- start_cluster()
passes <- NULL
invisible(suppressMessages(trace(
  "over_chunks", function() before <<- link_bytes(), print = FALSE, where = asNamespace("l1path"),
  exit = function() passes <<- cbind(passes, link_bytes() - before)
)))
fit <- lasso(data, family = "binomial")
show_traffic("Logistic, 300,000 x 100, 100 lambdas, by pass", passes)
suppressMessages(untrace("over_chunks", where = asNamespace("l1path")))
before <- link_bytes()
gram <- gram_from_chunks(files, readRDS)
show_traffic("gram_from_chunks(), 20 chunks", link_bytes() - before)
stopifnot(max(fit$kkt) <= 1e-7, max(abs(coef(fit) - coef(fit_here))) < 1e-6,
          identical(gram, gram_here))
parallel::stopCluster(cluster)

# The second worker is killed as it reads its nth chunk, which is in the middle of a pass.
expect_error_on_death <- function(title, run, nth) {
  cluster <- start_cluster()
  ids <- unlist(parallel::clusterEvalQ(cluster, Sys.getpid()))
  on.exit(tools::pskill(ids[1]))
  # A task's options are put back after it, so the reads are counted in a file.
  reader <- function(file, victim, nth, tally) {
    if (Sys.getpid() == victim) {
      cat("x", file = tally, append = TRUE)
      if (file.size(tally) == nth) tools::pskill(victim, tools::SIGKILL)
    }
    readRDS(file)
  }
  environment(reader) <- baseenv()
  said <- tryCatch(run(files, reader, victim = ids[2], nth = nth, tally = tempfile()),
                   error = conditionMessage)
  stopifnot(is.character(said), grepl("A worker died", said))
  cat("\n", title, ": ", substr(said, 1, 220), "\n", sep = "")
}
expect_error_on_death("Killed in pass 4", function(...) {
  lasso(chunked_data(...), family = "binomial")
}, nth = 35)
expect_error_on_death("Killed in gram_from_chunks()", gram_from_chunks, nth = 5)

cluster <- start_cluster()
stopifnot(identical(gram_from_chunks(files, readRDS), gram_here))
parallel::stopCluster(cluster)
cat("\nA new plan works again.\n")
