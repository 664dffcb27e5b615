// The minimizers at the nodes of a path, on their way to R: one short vector of positions and one
// of values for each.
#pragma once

#include <utility>

#include "convert.h"

struct PointLists {
  Rcpp::List support;
  Rcpp::List values;
};

template <class Scalar>
class PointStore;

// Fractions are far smaller in R's form, so they take it at once.
template <>
class PointStore<l1path::Rational> {
 public:
  // About how many bytes that takes.
  double add(const l1path::SparseVector<l1path::Rational>& x) {
    support_.emplace_back(write_indices(x.index));
    values_.push_back(write_vector(x.value));
    return 2 * static_cast<double>(Rf_xlength(values_.back()));
  }

  // The first so many: one more may have been added, and then refused for its size.
  PointLists release(l1path::Index count) {
    return {{support_.begin(), support_.begin() + count},
            {values_.begin(), values_.begin() + count}};
  }

 private:
  std::vector<Rcpp::RObject> support_;
  std::vector<Rcpp::RObject> values_;
};

// Doubles wait until their total size is known. R's heap grows by a fifth at a time, with a full
// collection for each step, and those would take a quarter of the time of a long path.
template <>
class PointStore<double> {
 public:
  double add(const l1path::SparseVector<double>& x) {
    points_.push_back(x);
    return bytes(x);
  }

  void keep_first(l1path::Index count) { points_.resize(count); }

  PointLists release(l1path::Index count) {
    keep_first(count);
    PointLists lists{Rcpp::List(points_.size()), Rcpp::List(points_.size())};
    make_room();
    for (l1path::Index t = 0; t < l1path::length(points_); ++t) {
      const l1path::SparseVector<double> x = std::move(points_[t]);
      lists.support[t] = write_indices(x.index);
      lists.values[t] = write_vector(x.value);
    }
    return lists;
  }

 private:
  static double bytes(const l1path::SparseVector<double>& x) {
    return 12 * static_cast<double>(x.index.size());
  }

  // One vector of the whole size, never touched and dropped at once, grows the heap in one step.
  void make_room() const {
    constexpr double kWorthIt = 16e6;
    double total = 0;
    for (const auto& x : points_) total += bytes(x);
    if (total > kWorthIt) Rf_allocVector(RAWSXP, static_cast<R_xlen_t>(total));
  }

  std::vector<l1path::SparseVector<double>> points_;
};
