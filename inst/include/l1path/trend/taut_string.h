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

// As a `TrendPoint`, but in the caller's memory: with a million knots, a copy would double the
// time.
struct StepPoint {
  int* rows;  // of D, counted from 1
  double* jumps;
  double* levels;   // of the pieces
  Index count = 0;  // of the knots
  double rss = 0;
  double error = 0;
};

template <class Real>
class TautString {
 public:
  TautString(const StepData& data, double lambda, const Context& context)
      : data_(data), context_(context), lambda_(std::min(lambda, 2 * data.lambda_max)) {}

  // room(count) gives a point with space for that many knots.
  template <class Room>
  StepPoint solve(const Room& room) {
    bends_.reserve(data_.count);
    if (lambda_ < data_.lambda_max) pull_directly();
    return certified(room(length(bends_)));
  }

 private:
  static constexpr int kBetweenPolls = 1 << 20;

  struct Stretch {
    Real weight;
    Real rise;
    int end;  // one past its last point
  };

  // The shortest curve from the string's last bend to the newest point of one wall of the tube,
  // less its last stretch. That of the floor is kept upside down, so that both are convex.
  struct Hull {
    Vector<Stretch> stretches;
    Index first = 0;
    Index end = 0;

    bool is_empty() const { return first == end; }

    // Gives the new last stretch.
    [[gnu::always_inline]] Stretch extend(Stretch last, Stretch next) {
      if (is_flatter(last, next)) {
        if (end == length(stretches)) make_room();
        stretches[end++] = last;
        return next;
      }
      next.weight += last.weight;
      next.rise += last.rise;
      for (; !is_empty() && !is_flatter(stretches[end - 1], next); --end) {
        next.weight += stretches[end - 1].weight;
        next.rise += stretches[end - 1].rise;
      }
      return next;
    }

    void make_room() {
      stretches.erase(stretches.begin(), stretches.begin() + first);
      end -= first;
      first = 0;
      stretches.resize(2 * end + 64);
    }
  };

  static bool is_flatter(const Stretch& a, const Stretch& b) {
    return a.rise * b.weight < b.rise * a.weight;
  }

  Real centred(int i) const { return Real(data_.y[i]) - data_.centre; }

  // The tube closes at the last point.
  double radius(int i) const { return i + 1 < data_.count ? lambda_ : 0; }

  // Where the string has been fixed up to.
  int anchor() const { return bends_.empty() ? 0 : std::abs(bends_.back()); }
  double anchor_height() const { return bends_.empty() ? 0 : lambda_ * sign_of(bends_.back()); }

  // Condat's (2013) way keeps only the range of slopes that stay in the tube, and reads the points
  // again after each bend. That is fastest on noise, but quadratic on a smooth trend, so it hands
  // over to the hulls once it has read too much.
  void pull_directly() {
    Index read = 0;
    Index next_poll = kBetweenPolls;
    for (int start = 0; start < data_.count; start = anchor()) {
      if (read > 8 * Index{start} + data_.count / 2) return pull_by_hulls();
      if (read > next_poll) {
        context_.poll();
        next_poll += kBetweenPolls;
      }
      const int end = find_bend(start);
      if (end == data_.count) return;
      read += end + 1 - start;
    }
  }

  // Gives the point that forced a bend, or the number of points if none did.
  int find_bend(int start) {
    Real weight = data_.weight(start);
    Real rise = centred(start) * data_.weight(start) - anchor_height();
    Stretch low{weight, rise - radius(start), start + 1};
    Stretch high{weight, rise + radius(start), start + 1};
    for (int i = start + 1; i < data_.count; ++i) {
      weight += data_.weight(i);
      rise += centred(i) * data_.weight(i);
      const Stretch to_floor{weight, rise - radius(i), i + 1};
      const Stretch to_ceiling{weight, rise + radius(i), i + 1};
      const bool falls = is_flatter(to_ceiling, low);
      if (falls || is_flatter(high, to_floor)) {
        bends_.push_back(falls ? -low.end : high.end);
        return i;
      }
      if (!is_flatter(to_floor, low)) low = to_floor;
      if (!is_flatter(high, to_ceiling)) high = to_ceiling;
    }
    return data_.count;
  }

  void pull_by_hulls() {
    const int start = anchor();
    const Real first = centred(start) * data_.weight(start) - anchor_height();
    Stretch high{data_.weight(start), first + radius(start), start + 1};
    Stretch low{data_.weight(start), -first + radius(start), start + 1};
    Hull ceiling;
    Hull floor;
    for (int i = start + 1; i < data_.count; ++i) {
      if (i % kBetweenPolls == 0) context_.poll();
      const double weight = data_.weight(i);
      const Real rise = centred(i) * weight;
      const double widening = radius(i) - lambda_;
      high = ceiling.extend(high, {weight, widening + rise, i + 1});
      low = floor.extend(low, {weight, widening - rise, i + 1});
      if (ceiling.is_empty()) bend(high, floor, -1);
      if (floor.is_empty()) bend(low, ceiling, 1);
    }
  }

  // While the straight line to one wall crosses the other, the string follows that one.
  [[gnu::always_inline]] void bend(Stretch& line, Hull& other, int sign) {
    for (; !other.is_empty(); ++other.first) {
      const Stretch& fixed = other.stretches[other.first];
      if (!(line.rise * fixed.weight + fixed.rise * line.weight < 0)) return;
      line.weight -= fixed.weight;
      line.rise += fixed.rise;
      bends_.push_back(sign * fixed.end);
    }
  }

  // Only the bends are taken from the string. The levels and the dual come from the data, and a
  // bend whose jump is lost in rounding is no knot.
  StepPoint certified(StepPoint point) const {
    const double noise = 8 * kRounding<Real> * data_.spread;
    double excess = 0;
    double rss = 0;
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
          point.rows[point.count] = start;
          point.jumps[point.count++] = jump;
          if (sign_of(jump) != sign) excess = worse(excess, 2 * lambda_);
        }
        point.levels[point.count] = rounded(level + data_.centre);
        previous = level;
      }
      Real u = lambda_ * sign;
      double largest = 0;
      for (int i = start; i < end; ++i) {
        const Real residual = centred(i) - level;
        u -= residual * data_.weight(i);
        largest = std::max(largest, std::fabs(rounded(u)));
        rss += data_.weight(i) * rounded(residual) * rounded(residual);
      }
      excess =
          worse(std::max(excess, largest - lambda_), std::fabs(rounded(u) - lambda_ * next_sign));
      start = end;
      sign = next_sign;
    }
    point.rss = rss;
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

template <class Room>
StepPoint solve_steps(const StepData& data, double lambda, const Room& room,
                      const Context& context) {
  const StepPoint point = TautString<double>(data, lambda, context).solve(room);
  if (point.error <= kTrendEnough) return point;
  return TautString<DoubleDouble>(data, lambda, context).solve(room);
}

}  // namespace l1path
