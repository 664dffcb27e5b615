// Whole-vector operations on bigq that the gmp package lacks, or gets wrong or slow.
#include <stdexcept>
#include <utility>

#include "convert.h"
#include "interrupts.h"

using namespace l1path;

// The element count, after checking every element.
// [[Rcpp::export(rng = false)]]
double bigq_check(SEXP x) {
  BigqReader reader(x);
  for (Index i = 0; i < reader.size(); ++i) reader.skip();
  reader.expect_end();
  return static_cast<double>(reader.size());
}

// A plain vector of reduced fractions from a bigq, a bigz, finite doubles or text.
// [[Rcpp::export(rng = false)]]
Rcpp::RObject bigq_from(SEXP x) {
  if (TYPEOF(x) == RAWSXP) return write_bigq(read_bigq(x));
  Vector<Rational> values(Rf_xlength(x));
  for (Index i = 0; i < length(values); ++i) {
    if (i % 256 == 255) yield_to_r();
    if (TYPEOF(x) == REALSXP) {
      values[i] = as_typed(REAL_ELT(x, i));
      continue;
    }
    std::optional<Rational> value = DecimalReader(CHAR(STRING_ELT(x, i))).read();
    if (!value) {
      throw std::invalid_argument(
          "text that is no number, such as 12, -0.25, 1e-3 or 1/3, at position " +
          std::to_string(i + 1));
    }
    values[i] = std::move(*value);
  }
  return write_bigq(values);
}

// [[Rcpp::export(rng = false)]]
std::vector<double> bigq_round(SEXP x) {
  BigqReader reader(x);
  std::vector<double> rounded(reader.size());
  for (double& entry : rounded) entry = nearest_double(reader.next());
  return rounded;
}

// [[Rcpp::export(rng = false)]]
std::vector<int> bigq_sign(SEXP x) {
  BigqReader reader(x);
  std::vector<int> signs(reader.size());
  for (int& entry : signs) entry = sgn(reader.next());
  return signs;
}

// [[Rcpp::export(rng = false)]]
Rcpp::RObject bigq_sqrt(SEXP x) {
  Vector<Rational> values = read_bigq(x);
  for (Rational& value : values) value = square_root(std::max<Rational>(value, 0));
  return write_bigq(values);
}

// Integers in the same order as x, equal where x is.
// [[Rcpp::export(rng = false)]]
std::vector<int> bigq_rank(SEXP x) {
  const Vector<Rational> values = read_bigq(x);
  Indices order = all_indices(length(values));
  std::sort(order.begin(), order.end(), [&](int a, int b) { return values[a] < values[b]; });
  std::vector<int> rank(values.size(), 1);
  for (Index i = 1; i < length(order); ++i) {
    rank[order[i]] = rank[order[i - 1]] + (values[order[i]] == values[order[i - 1]] ? 0 : 1);
  }
  return rank;
}

// Joins a list of bigq vectors. With `positions` (rising, from 1), spreads them among `size` zeros.
// [[Rcpp::export(rng = false)]]
Rcpp::RObject bigq_join(const Rcpp::List& parts, SEXP positions = R_NilValue, double size = 0) {
  Vector<Rational> values;
  for (SEXP part : parts) {
    for (Rational& value : read_bigq(part)) values.push_back(std::move(value));
  }
  if (Rf_isNull(positions)) return write_bigq(values);
  std::vector<Index> offsets;
  for (const double position : read_vector<double>(positions)) {
    offsets.push_back(static_cast<Index>(position) - 1);
  }
  if (offsets.size() != values.size()) throw std::invalid_argument("The fit is damaged.");
  return write_bigq(values, offsets, static_cast<Index>(size));
}
