// What trend filtering finds at one lambda, and how closely.
//
// It minimizes sum(w (y - f)^2) / 2 + lambda |D f|_1. Row j of D takes the difference of order
// k + 1 of the points j to j + k + 1, and is a knot if (D f)_j is not zero. At the minimizer
// w (y - f) = D'u for a dual u that is lambda sign(D f) on the knots and within lambda elsewhere.
#pragma once

#include <algorithm>

#include "l1path/core/scalar.h"
#include "l1path/core/types.h"

namespace l1path {

struct TrendPoint {
  Indices knots;         // rising rows of D
  Vector<double> jumps;  // D f on those
  double lambda = kInfinity;
  double rss = 0;
  double error = kInfinity;  // how far from the conditions, relative to `dual_scale()`
};

constexpr double kTrendAim = 1e-9;     // a smaller violation makes no new knot
constexpr double kTrendEnough = 1e-8;  // a larger error is tried again with more digits

// What a violation is relative to. A dual of size `unit` can move a fitted value by the spread of
// y, so that below a millionth of it, a violation that passes is lost in the rounding of y.
inline double dual_scale(double lambda, double unit) { return std::max(lambda, 1e-6 * unit); }

// The larger of two errors, where one that is not a number is the largest.
inline double worse(double a, double b) { return std::isnan(b) ? kInfinity : std::max(a, b); }

}  // namespace l1path
