// Between R values, which the R layer has checked, and the types of the core.
#pragma once

#include <optional>

#include "bigq.h"
#include "l1path/exact/decimal.h"
#include "l1path/homotopy/node.h"
#include "l1path/problem/terms.h"

// The fraction that someone meant who gave R this double.
inline l1path::Rational as_typed(double x) {
  return l1path::shortest_decimal(x, [](const char* text) { return R_strtod(text, nullptr); });
}

template <class Scalar>
l1path::Vector<Scalar> read_vector(SEXP x) {
  if (Rf_isNull(x)) return {};
  if constexpr (l1path::kIsExact<Scalar>) {
    return read_bigq(x);
  } else {
    return Rcpp::as<l1path::Vector<double>>(x);
  }
}

// Nothing for NULL.
template <class Scalar>
std::optional<Scalar> read_optional(SEXP x) {
  if (Rf_isNull(x)) return {};
  return read_vector<Scalar>(x).at(0);
}

template <class Scalar>
Scalar read_scalar(SEXP x) {
  return read_optional<Scalar>(x).value_or(0);
}

inline Rcpp::RObject write_vector(const l1path::Vector<double>& x) { return Rcpp::wrap(x); }
inline Rcpp::RObject write_vector(const l1path::Vector<l1path::Rational>& x) {
  return write_bigq(x);
}

template <class Scalar>
Rcpp::RObject write_scalar(const Scalar& x) {
  return write_vector(l1path::Vector<Scalar>{x});
}

// R counts from 1.
inline l1path::Indices read_indices(SEXP x) {
  auto indices = Rcpp::as<l1path::Indices>(x);
  for (int& j : indices) --j;
  return indices;
}

inline Rcpp::IntegerVector write_indices(const l1path::Indices& indices) {
  Rcpp::IntegerVector out = Rcpp::no_init(l1path::length(indices));
  std::transform(indices.begin(), indices.end(), out.begin(), [](int j) { return j + 1; });
  return out;
}

// An entry of a logical vector.
inline int as_logical(l1path::Uniqueness verdict) {
  if (verdict == l1path::Uniqueness::unknown) return NA_LOGICAL;
  return static_cast<int>(verdict == l1path::Uniqueness::yes);
}

inline std::vector<char> read_flags(SEXP x) {
  const Rcpp::LogicalVector flags(x);
  return {flags.begin(), flags.end()};
}

template <class Scalar>
l1path::Terms<Scalar> read_terms(const Rcpp::List& given) {
  l1path::Terms<Scalar> terms{read_vector<Scalar>(given["penalty_weights"]),
                              read_flags(given["excluded"]),
                              read_flags(given["nonnegative"]),
                              read_vector<Scalar>(given["ridge"]),
                              {}};
  if (Rf_isNull(given["equality"])) return terms;
  const Rcpp::List equality = given["equality"];
  const l1path::Vector<Scalar> entries = read_vector<Scalar>(equality["A"]);
  terms.equalities.target = read_vector<Scalar>(equality["a"]);
  const std::size_t count = terms.equalities.target.size();
  terms.equalities.rows.assign(count, l1path::Vector<Scalar>(terms.cols()));
  for (std::size_t i = 0; i < count; ++i) {
    for (l1path::Index j = 0; j < terms.cols(); ++j) {
      terms.equalities.rows[i][j] = entries[i + j * count];
    }
  }
  return terms;
}
