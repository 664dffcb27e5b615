# No compiler reports two classes of one name in different source files. The linker keeps the
# destructor of just one of them, wherever it was not inlined.
test_that("no two headers define a type of the same name", {
  folder <- system.file("include", "l1path", package = "l1path")
  lines <- unlist(lapply(list.files(folder, recursive = TRUE, full.names = TRUE), readLines))
  definition <- "^(class|struct|enum class) (\\w+) .*$"
  types <- sub(definition, "\\2", grep(definition, lines, value = TRUE))
  expect_true("Context" %in% types)
  expect_identical(types[duplicated(types)], character())
})
