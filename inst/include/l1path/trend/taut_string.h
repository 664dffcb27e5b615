// Trend filtering of degree 0, in linear time at any lambda.
//
// The running sum of w f is the shortest curve within lambda of that of w y: a taut string (Davies
// and Kovac 2001). It bends up where it touches the tube's ceiling, and down on its floor.
#pragma once

#include "l1path/core/context.h"
#include "l1path/trend/double_double.h"
#include "l1path/trend/trend_point.h"

namespace l1path {

struct StepData {
  const double* y;
  const double* w;  // null for ones
  int count;
  double centre = 0;      // the weighted mean, which is taken from y as it is read
  double spread = 0;      // the largest distance from it
  double unit = 0;        // as for `dual_scale()`
  double lambda_max = 0;  // the least lambda with no knot

  StepData(const double* values, const double* weights, int size)
      : y(values), w(weights), count(size) {
    double total = 0;
    double sum = 0;
    for (int i = 0; i < count; ++i) {
      total += weight(i);
      sum += weight(i) * (y[i] - y[0]);
    }
    centre = y[0] + sum / total;
    // Under a large offset, a double cannot hold the mean closely enough.
    sum = 0;
    for (int i = 0; i < count; ++i) sum += weight(i) * (y[i] - centre);
    const double rest = sum / total;
    double lightest = kInfinity;
    sum = 0;
    for (int i = 0; i < count; ++i) {
      lambda_max = std::max(lambda_max, std::fabs(sum));
      sum += weight(i) * (y[i] - centre - rest);
      spread = std::max(spread, std::fabs(y[i] - centre));
      lightest = std::min(lightest, weight(i));
    }
    unit = spread * lightest / 2;
  }

  double weight(int i) const { return w == nullptr ? 1 : w[i]; }
};

struct StepPoint : TrendPoint {
  Vector<double> levels;  // of the pieces
};

template <class Real>
class TautString {
 public:
  TautString(const StepData& data, double lambda, const Context& context)
      : data_(data), context_(context), lambda_(std::min(lambda, 2 * data.lambda_max)) {}

  StepPoint solve() {
    if (lambda_ < data_.lambda_max) pull();
    return certified();
  }

 private:
  struct Stretch {
    Real weight;
    Real rise;
    int end;  // one past its last point
  };

  // The shortest curve from the string's last bend to the newest point of one wall of the tube.
  // That of the floor is kept upside down, so that both are convex.
  struct Hull {
    Vector<Stretch> stretches = Vector<Stretch>(64);
    Index first = 0;
    Index end = 0;

    void add(Stretch next) {
      for (; end > first && !is_flatter(stretches[end - 1], next); --end) {
        next.weight += stretches[end - 1].weight;
        next.rise += stretches[end - 1].rise;
      }
      if (end == first) first = end = 0;
      if (end == length(stretches)) stretches.resize(2 * end);
      stretches[end++] = next;
    }

    Index size() const { return end - first; }
  };

  static bool is_flatter(const Stretch& a, const Stretch& b) {
    return a.rise * b.weight < b.rise * a.weight;
  }

  Real centred(int i) const { return Real(data_.y[i]) - data_.centre; }

  void pull() {
    constexpr int kBetweenPolls = 1 << 18;
    Hull ceiling;
    Hull floor;
    for (int i = 0; i < data_.count; ++i) {
      if (i % kBetweenPolls == kBetweenPolls - 1) context_.poll();
      const double weight = data_.weight(i);
      const Real rise = centred(i) * weight;
      // The tube opens at the first point, and closes at the last.
      const double opening = i == 0 ? lambda_ : i + 1 == data_.count ? -lambda_ : 0;
      ceiling.add({weight, opening + rise, i + 1});
      floor.add({weight, opening - rise, i + 1});
      if (ceiling.size() == 1) bend(ceiling.stretches[ceiling.first], floor, -1);
      if (floor.size() == 1) bend(floor.stretches[floor.first], ceiling, 1);
    }
  }

  // While the straight line to one wall crosses the other, the string follows that one.
  void bend(Stretch& line, Hull& other, int sign) {
    for (; other.size() > 1; ++other.first) {
      const Stretch& fixed = other.stretches[other.first];
      if (!(line.rise * fixed.weight + fixed.rise * line.weight < 0)) return;
      line.weight -= fixed.weight;
      line.rise += fixed.rise;
      bends_.push_back(sign * fixed.end);
    }
  }

  // Only the bends are taken from the string. The levels and the dual come from the data, and a
  // bend whose jump is lost in rounding is no knot.
  StepPoint certified() const {
    StepPoint point;
    point.knots.reserve(bends_.size());
    point.jumps.reserve(bends_.size());
    point.levels.reserve(bends_.size() + 1);
    const double noise = 8 * kRounding<Real> * data_.spread;
    double excess = 0;
    Real previous = 0;
    int start = 0;
    int sign = 0;
    for (Index b = 0; b <= length(bends_); ++b) {
      const int end = b < length(bends_) ? std::abs(bends_[b]) : data_.count;
      const int next_sign = b < length(bends_) ? sign_of(bends_[b]) : 0;
      const Real level = level_of(start, end, next_sign - sign);
      const double jump = rounded(level - previous);
      if (start == 0 || std::fabs(jump) > noise) {
        if (start > 0) {
          point.knots.push_back(start - 1);
          point.jumps.push_back(jump);
          if (sign_of(jump) != sign) excess = worse(excess, 2 * lambda_);
        }
        point.levels.push_back(rounded(level + data_.centre));
        previous = level;
      }
      Real u = lambda_ * sign;
      double largest = 0;
      for (int i = start; i < end; ++i) {
        const Real residual = centred(i) - level;
        u -= residual * data_.weight(i);
        largest = std::max(largest, std::fabs(rounded(u)));
        point.rss += data_.weight(i) * rounded(residual) * rounded(residual);
      }
      excess =
          worse(std::max(excess, largest - lambda_), std::fabs(rounded(u) - lambda_ * next_sign));
      start = end;
      sign = next_sign;
    }
    point.error = excess > 0 ? excess / dual_scale(lambda_, data_.unit) : 0;
    return point;
  }

  Real level_of(int start, int end, int turn) const {
    Real weight = 0;
    Real sum = lambda_ * turn;
    for (int i = start; i < end; ++i) {
      weight += data_.weight(i);
      sum += centred(i) * data_.weight(i);
    }
    return sum / weight;
  }

  const StepData& data_;
  const Context& context_;
  double lambda_;
  Indices bends_;  // the first point after each, negated if the string bends down
};

inline StepPoint solve_steps(const StepData& data, double lambda, const Context& context) {
  StepPoint point = TautString<double>(data, lambda, context).solve();
  if (point.error <= kTrendEnough) return point;
  return TautString<DoubleDouble>(data, lambda, context).solve();
}

}  // namespace l1path
