// K with one more row below it, without a copy. If K is centred, the row comes less the old means,
// and the whole is centred again: each mean moves by the row's entry over the new number of rows.
#pragma once

#include <utility>

#include "l1path/problem/float_operator.h"

namespace l1path {

class WithAddedRow final : public FloatOperator {
 public:
  WithAddedRow(const FloatOperator& K, Vector<double> row, bool is_centred)
      : FloatOperator(K.rows() + 1, K.cols()),
        K_(K),
        row_(std::move(row)),
        share_(is_centred ? 1 / static_cast<double>(rows()) : 0) {}

  Vector<double> times(const SparseVector<double>& x) const override {
    Vector<double> out = K_.times(x);
    double last = 0;
    for (Index i = 0; i < length(x.index); ++i) last += row_[x.index[i]] * x.value[i];
    out.push_back(last);
    view(out).array() -= share_ * last;
    return out;
  }

  Vector<double> transposed_times(const Vector<double>& e) const override {
    Vector<double> out = K_.transposed_times({e.begin(), e.end() - 1});
    view(out) += factor_of_row(e) * view(row_);
    return out;
  }

  Vector<double> dots(const Indices& columns, const Vector<double>& e) const override {
    Vector<double> out = K_.dots(columns, {e.begin(), e.end() - 1});
    const double factor = factor_of_row(e);
    for (Index i = 0; i < length(columns); ++i) out[i] += factor * row_[columns[i]];
    return out;
  }

 private:
  double factor_of_row(const Vector<double>& e) const { return e.back() - share_ * view(e).sum(); }

  const FloatOperator& K_;
  Vector<double> row_;
  double share_;  // of the row in the means
};

}  // namespace l1path
