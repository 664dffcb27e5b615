// The proximal point of lambda sum(w |D x|) at v, through its dual: it is v - step D'u within the
// sign limits, for the u within |u| <= lambda w that makes this shortest.
#pragma once

#include "l1path/iterative/iteration.h"
#include "l1path/iterative/operator_norm.h"

namespace l1path {

// D comes with its transpose: on full vectors, only a sparse matrix's transposed product is quick.
struct Differences {
  const FloatOperator& matrix;
  const FloatOperator& transposed;
  Terms<double> terms;  // of the rows
  Vector<double> row_norm = norms_of(transposed);

  Vector<double> times(const Vector<double>& x) const { return transposed.transposed_times(x); }

  static Vector<double> norms_of(const FloatOperator& columns) {
    Vector<double> norm = squared_column_norms(columns);
    view(norm) = view(norm).cwiseSqrt();
    return norm;
  }
};

// D with rows of norm one, on which all components of u converge alike.
class UnitRows final : public FloatOperator {
 public:
  explicit UnitRows(const Differences& D)
      : FloatOperator(D.matrix.rows(), D.matrix.cols()), D_(D) {}

  Vector<double> times(const SparseVector<double>& x) const override {
    return scaled(D_.matrix.times(x));
  }
  Vector<double> transposed_times(const Vector<double>& e) const override {
    return D_.matrix.transposed_times(scaled(e));
  }

  Vector<double> scaled(Vector<double> e) const {
    for (Index i = 0; i < rows(); ++i) e[i] = D_.row_norm[i] > 0 ? e[i] / D_.row_norm[i] : 0;
    return e;
  }

 private:
  const Differences& D_;
};

class DualSteps {
 public:
  DualSteps(const Context& context, const Differences& D, const Terms<double>& terms, double lambda,
            double step)
      : context_(context),
        D_(D),
        terms_(terms),
        has_limits_(std::count(terms.nonnegative.begin(), terms.nonnegative.end(), 1) > 0),
        step_(step),
        bound_(D.matrix.rows()),
        dual_(D.matrix.rows()),
        image_(D.matrix.cols()) {
    constexpr double kMargin = 1.02;  // the norm is estimated from below
    const UnitRows unit(D);
    const double curvature = kMargin * step * std::max(1.0, squared_operator_norm(context, unit));
    rate_ = unit.scaled(unit.scaled(Vector<double>(D.matrix.rows(), 1 / curvature)));
    for (Index i = 0; i < length(bound_); ++i) {
      bound_[i] = D.terms.excluded[i] != 0 ? kInfinity : lambda * D.terms.weight[i];
    }
  }

  const Vector<double>& dual() const { return dual_; }
  const Vector<double>& image() const { return image_; }  // D'u
  double bound(Index i) const { return bound_[i]; }

  Vector<double> point(const Vector<double>& v) const { return point(v, image_); }

  // Projected gradient steps on u, with momentum that restarts when a step turns against it. They
  // end after `most`, or once one would move x by less than `share` of its distance from `origin`.
  void improve(const Vector<double>& v, Index most, const Vector<double>& origin, double share) {
    Vector<double> ahead = dual_;
    Vector<double> image_ahead = image_;
    double run_length = 0;
    for (Index count = 1;; ++count) {
      const Vector<double> x = point(v, image_ahead);
      Vector<double> next = D_.times(x);
      double moved = 0;
      double against = 0;
      for (Index i = 0; i < length(next); ++i) {
        next[i] = std::min(bound_[i], std::max(-bound_[i], ahead[i] + rate_[i] * next[i]));
        const double change = (next[i] - ahead[i]) * D_.row_norm[i];
        moved += change * change;
        against += change * (dual_[i] - next[i]) * D_.row_norm[i];
      }
      const Vector<double> last = std::exchange(dual_, std::move(next));
      const Vector<double> last_image = std::exchange(image_, D_.matrix.transposed_times(dual_));
      if (count >= most || step_ * std::sqrt(moved) <= share * (view(x) - view(origin)).norm()) {
        return;
      }
      run_length = against > 0 ? 1 : run_length + 1;
      const double momentum = (run_length - 1) / (run_length + 2);
      view(ahead) = view(dual_) + momentum * (view(dual_) - view(last));
      view(image_ahead) = view(image_) + momentum * (view(image_) - view(last_image));
      context_.poll();
    }
  }

 private:
  Vector<double> point(Vector<double> v, const Vector<double>& image) const {
    view(v) -= step_ * view(image);
    if (has_limits_) clip(terms_, v);
    return v;
  }

  const Context& context_;
  const Differences& D_;
  const Terms<double>& terms_;
  bool has_limits_;
  double step_;
  Vector<double> bound_;
  Vector<double> rate_;  // the step of each component of u
  Vector<double> dual_;
  Vector<double> image_;
};

}  // namespace l1path
