// Trend filtering of degree K from 1 to 3, at one lambda after another.
//
// The least-squares polynomial is taken from y first: the penalty does not see it, and an offset or
// a steep trend would cost digits. A point is sought in doubles, and in twice as many digits if
// that fails its conditions, as very uneven x or weights make it do.
#pragma once

#include "l1path/trend/knot_search.h"

namespace l1path {

template <int K>
class TrendFilter {
 public:
  // x rises, w is positive, and there are at least K + 2 points. `places` are rising values of x.
  TrendFilter(Vector<double> x, const Vector<double>& y, Vector<double> w, Vector<double> places,
              const Context& context)
      : exponent_(std::ilogb(x.back() - x.front())),
        x_(padded(in_units(std::move(x)))),
        w_(std::move(w)),
        places_(in_units(std::move(places))),
        wide_series_{x_.data(), w_.data(), {y.begin(), y.end()}, largest(y)},
        series_{x_.data(), w_.data(), {}, 0},
        unit_(remove_polynomial()),
        search_(series_, unit_, context),
        wide_search_(wide_series_, unit_, context) {}

  TrendFilter(const TrendFilter&) = delete;
  TrendFilter& operator=(const TrendFilter&) = delete;

  // The least lambda with no knot.
  double lambda_max() const { return lambda_max_ / to_core(); }

  TrendPoint solve(double lambda, TrendPoint start) {
    const double inside = std::min(lambda * to_core(), 2 * lambda_max_);
    for (double& jump : start.jumps) jump /= to_core();
    start.lambda = std::min(start.lambda * to_core(), lambda_max_);
    const bool is_far_below = start.lambda * kTrendStride<K> < inside;
    if (inside >= lambda_max_ || is_far_below) start = {{}, {}, lambda_max_};
    TrendPoint point = search_.solve(inside, start);
    is_wide_ = !(point.error <= kTrendEnough);
    if (is_wide_) point = wide_search_.solve(inside, point.error < 1 ? point : start);
    for (double& jump : point.jumps) jump *= to_core();
    point.lambda = lambda;
    is_lost_ = std::isinf(point.error);
    if (is_wide_ && !is_lost_) point.error = std::min(point.error, wide_search_.distance_by_data());
    return point;
  }

  // The last solution at the places.
  void evaluate(double* values) const {
    const auto take = [&](Index i, auto value) { values[i] = rounded(polynomial_[i] + value); };
    if (is_lost_) {
      std::fill_n(values, places_.size(), std::numeric_limits<double>::quiet_NaN());
    } else if (is_wide_) {
      wide_search_.evaluate(places_, take);
    } else {
      search_.evaluate(places_, take);
    }
  }

 private:
  static constexpr double kFactorial = K == 3 ? 6 : K;

  // D f is K! times the jump of the K-th divided difference, in the user's units of x.
  double to_core() const { return std::ldexp(kFactorial, -K * exponent_); }

  // A power of two brings the range of x near 1, and rounds nothing.
  Vector<double> in_units(Vector<double> x) const {
    const double factor = std::ldexp(1.0, -exponent_);
    for (double& value : x) value *= factor;
    return x;
  }

  static Vector<double> padded(Vector<double> x) {
    x.resize(x.size() + K, x.back());
    return x;
  }

  template <class Real>
  static double largest(const Vector<Real>& values) {
    double size = 0;
    for (const Real& value : values) size = std::max(size, std::fabs(rounded(value)));
    return size;
  }

  // Leaves the residuals in both series, and gives the `unit` of `dual_scale()`.
  double remove_polynomial() {
    Vector<DoubleDouble>& y = wide_series_.y;
    Vector<TrendPiece<DoubleDouble, K>> whole(1);
    wide_series_.summarize(whole[0], wide_series_.count());
    SplineFit<DoubleDouble, K> fit(wide_series_);
    if (!fit.solve(whole, 0)) throw PrecisionLost();
    fit.refine(whole);
    Vector<double> u;
    Vector<double> misses;
    fit.dual(whole, u, misses);
    lambda_max_ = largest(u);
    for (const double place : places_) {
      polynomial_.push_back(wide_series_.value(fit.polynomial(0), 0, place));
    }
    for (Index i = 0; i < length(y); ++i) y[i] -= wide_series_.value(fit.polynomial(0), 0, x_[i]);
    // A polynomial up to the rounding of y is taken to be one.
    if (largest(y) <= kEpsilon * wide_series_.spread) {
      std::fill(y.begin(), y.end(), 0);
      lambda_max_ = 0;
    }
    series_.spread = wide_series_.spread = largest(y);
    for (const DoubleDouble& residual : y) series_.y.push_back(rounded(residual));
    return series_.spread / largest_row();
  }

  // The largest sum of |D_ji| / w_i over a row.
  double largest_row() const {
    Vector<double> sums(w_.size());
    for (Index i = 0; i < length(sums); ++i) sums[i] = 1 / w_[i];
    for (int order = 1; order <= K + 1; ++order) {
      for (Index i = 0; i + 1 < length(sums); ++i) {
        sums[i] = (sums[i] + sums[i + 1]) / (order <= K ? x_[i + order] - x_[i] : 1);
      }
      sums.pop_back();
    }
    return largest(sums);
  }

  int exponent_;  // of the range of x
  Vector<double> x_;
  Vector<double> w_;
  Vector<double> places_;
  TrendSeries<DoubleDouble, K> wide_series_;
  TrendSeries<double, K> series_;
  Vector<DoubleDouble> polynomial_;  // at the places
  double lambda_max_ = 0;
  double unit_;
  KnotSearch<double, K> search_;
  KnotSearch<DoubleDouble, K> wide_search_;
  bool is_wide_ = false;  // which of them has the last solution
  bool is_lost_ = false;  // neither
};

}  // namespace l1path
