# `standardize = "groups"` on data in chunks.

#' `with_group_roots()`, from each group's Gram statistics. They take a pass of their own.
#' @param penalty A list from `new_penalty_settings()`.
#' @param data Surveyed chunks.
#' @param family A list from `new_family()`.
#' @noRd
with_roots_of_chunks <- function(penalty, data, family) {
  tied <- penalty$tied
  groups <- unname(split(tied$columns, rep(seq_along(tied$sizes), tied$sizes)))
  shared <- list(groups = groups, family = family,
                 witnesses = data$witnesses[c("classes", "floor")])
  grams <- suppressWarnings(over_chunks(data, group_grams, function(a, b) Map(`+`, a, b), shared))
  norms <- penalty$unit / sqrt(penalty$total_weight)
  penalty$tied$roots <- unlist(Map(function(gram, columns) {
    # A group need not have full rank.
    design <- suppressWarnings(gram_rows(gram, centred = TRUE))$x
    core_group_roots(design, new_tied_groups(seq_along(columns), length(columns)), norms[columns],
                     core_options())
  }, grams, groups))
  penalty
}

#' @param groups A list with the columns of each group.
#' @inheritParams chunk_rows
#' @noRd
group_grams <- function(input, place, groups, family, witnesses) {
  rows <- chunk_rows(input, place, family, witnesses)
  if (is.null(rows)) return(NULL)
  lapply(groups, function(columns) {
    summarize_rows(new_rows(design_columns(rows$x, columns), numeric(rows$x$dim[1]), rows$weights))
  })
}
