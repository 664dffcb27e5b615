// The knots of the minimizer at one lambda: an active-set method that changes many knots a step.
//
// A round adds a knot wherever the dual peaks above lambda, and then drops knots until all jumps
// have their signs. It counts only if the objective fell, so no set of knots comes back.
#pragma once

#include "l1path/core/context.h"
#include "l1path/trend/spline_fit.h"

namespace l1path {

// The factor in lambda that about doubles the knots which noise makes.
template <int K>
constexpr double kTrendStride = 2 << K;

template <class Real, int K>
class KnotSearch {
 public:
  using Piece = TrendPiece<Real, K>;
  using Pieces = Vector<Piece>;

  // `unit` is as for `dual_scale()`.
  KnotSearch(const TrendSeries<Real, K>& series, double unit, const Context& context)
      : series_(series), context_(context), unit_(unit), fit_(series) {}

  // The error is infinite if this arithmetic gave out. The knots are then the last that it reached.
  TrendPoint solve(double lambda, const TrendPoint& start) {
    is_refining_ = false;
    begin_at(start);
    if (!approach(lambda, start.lambda) || !move_to(lambda)) return point(kInfinity);
    while (descend(kNoLimit) && !is_refining_) {
      is_refining_ = true;
      if (!settle(now_, kLeastReach)) break;
    }
    const bool is_solved = is_refining_ && (holds_now_ || settle(now_, kLeastReach));
    return point(is_solved ? error() : kInfinity);
  }

  // A bound on the last solution's distance from the minimizer, relative to the spread of y. It
  // needs no dual, and is small where lambda is so tiny that both pass through the data.
  double distance_by_data() const {
    return fit_.largest_residual() / series_.spread + (K + 2) * lambda_ / unit_ + now_.moved;
  }

  // Calls take(i, value) with the last solution at each of some rising places. Two pieces agree at
  // K points, and the later takes over at the middle one.
  template <class Take>
  void evaluate(const Vector<double>& places, const Take& take) const {
    const Pieces& pieces = now_.pieces;
    Index a = 0;
    for (Index i = 0; i < length(places); ++i) {
      while (a + 1 < length(pieces) && series_.x[pieces[a + 1].start + K / 2] <= places[i]) ++a;
      take(i, series_.value(fit_.polynomial(a), pieces[a].start, places[i]));
    }
  }

 private:
  static constexpr Index kLeastReach = 4;

  static constexpr Index kNoLimit = std::numeric_limits<Index>::max();

  struct Face {
    Pieces pieces;
    Vector<double> u;
    Vector<double> misses;  // of each piece
    double moved = 0;       // by the last refinement
  };

  void begin_at(const TrendPoint& start) {
    Pieces& pieces = now_.pieces;
    require(length(start.knots));
    pieces.assign(1, Piece{});
    for (Index j = 0; j < length(start.knots); ++j) {
      pieces.push_back({start.knots[j] + 1, sign_of(start.jumps[j]), std::fabs(start.jumps[j])});
    }
    for (Index a = 0; a < length(pieces); ++a) series_.summarize(pieces[a], fit_.end(pieces, a));
  }

  void require(Index knots) const {
    context_.require(5.0 * sizeof(Piece) * static_cast<double>(knots), "The pieces of the trend");
  }

  bool move_to(double lambda) {
    lambda_ = lambda;
    scale_ = dual_scale(lambda, unit_);
    return settle(now_, kLeastReach);
  }

  // Far below the start, knots would spread from where there are some a few at a time. A few rounds
  // at the lambdas between make them grow everywhere at once.
  bool approach(double lambda, double from) {
    constexpr Index kRounds = 12;
    const double last = std::max(lambda, 1e-3 * unit_);
    for (double at = from / kTrendStride<K>; at > 2 * last; at /= kTrendStride<K>) {
      if (!move_to(at) || !descend(kRounds)) return false;
    }
    return true;
  }

  // Rounds, until none helps. False if the arithmetic gave out.
  bool descend(Index rounds) {
    // Rounding can fake a gain, so rounds that bring the worst violation no lower are counted.
    constexpr int kPatience = 500;
    double least = kInfinity;
    Index reach = kLeastReach;
    for (int idle = 0; idle < kPatience && rounds > 0; ++idle, --rounds) {
      const double violation = find_entering();
      if (entering_.empty()) break;
      if (violation < least) idle = 0;
      least = std::min(least, violation);
      split();
      const bool is_whole = reach >= length(trial_.pieces);
      if (!settle(trial_, reach)) return false;
      if (gain() > 0) {
        std::swap(now_, trial_);
        holds_now_ = true;
        reach = std::max(kLeastReach, reach / 2);
      } else {
        if (is_whole) break;
        reach *= 4;
      }
    }
    return true;
  }

  // Each run of violations gives its peak as a new knot. The result is the worst violation.
  double find_entering() {
    const Pieces& pieces = now_.pieces;
    const Vector<double>& u = now_.u;
    double worst = 0;
    entering_.clear();
    for (Index a = 0; a < length(pieces); ++a) {
      const double limit = lambda_ + kTrendAim * scale_ + 2 * now_.misses[a];
      const int last = std::min(fit_.end(pieces, a), series_.count() - K) - 1;
      for (int j = pieces[a].start; j < last; ++j) {
        if (!(std::fabs(u[j]) > limit)) continue;
        const int sign = sign_of(u[j]);
        int peak = j;
        for (; j + 1 < last && sign * u[j + 1] > limit; ++j) {
          if (sign * u[j + 1] > sign * u[peak]) peak = j + 1;
        }
        entering_.push_back(peak);
        worst = std::max(worst, sign * u[peak] - lambda_);
      }
    }
    return worst;
  }

  // The trial's pieces are the present ones, cut at the entering rows.
  void split() {
    Pieces& pieces = trial_.pieces;
    require(length(now_.pieces) + length(entering_));
    pieces.clear();
    auto row = entering_.begin();
    for (Index a = 0; a < length(now_.pieces); ++a) {
      const int end = fit_.end(now_.pieces, a);
      pieces.push_back(now_.pieces[a]);
      if (row == entering_.end() || *row >= end) continue;
      for (; row != entering_.end() && *row < end; ++row) {
        series_.summarize(pieces.back(), *row + 1);
        pieces.push_back({*row + 1, sign_of(now_.u[*row])});
      }
      series_.summarize(pieces.back(), end);
    }
  }

  // Drops knots until the best fit on the rest has their signs, and finds its dual.
  bool settle(Face& face, Index reach) {
    holds_now_ = false;
    do {
      context_.poll();
      if (!fit_.solve(face.pieces, lambda_)) return false;
      if (is_refining_) refine(face);
    } while (drop_blocking(face.pieces, reach));
    fit_.dual(face.pieces, face.u, face.misses);
    holds_now_ = &face == &now_;
    return true;
  }

  void refine(Face& face) {
    constexpr int kMostSteps = 4;
    for (int step = 0; step < kMostSteps; ++step) {
      face.moved = fit_.refine(face.pieces);
      if (face.moved < 1e4 * kRounding<Real>) return;
    }
  }

  // Lawson and Hanson's step moves the jumps towards the fit's until one reaches zero, and drops
  // it. A knot's effect dies away within a few pieces, so here each block of `reach` knots takes
  // the step that it and its two neighbours allow. With one block it is their step, which always
  // descends.
  bool drop_blocking(Pieces& pieces, Index reach) {
    constexpr double kFree = 2;  // more than any share of the step
    const Index count = length(pieces);
    shares_.assign(count, kFree);
    least_shares_.assign(count / reach + 3, kFree);
    for (Index a = 1; a < count; ++a) {
      const double target = pieces[a].sign * fit_.jump(a);
      if (target > fit_.jump_noise(a)) continue;
      shares_[a] =
          pieces[a].size > 0 ? pieces[a].size / (pieces[a].size - std::min(0.0, target)) : 0;
      least_shares_[a / reach + 1] = std::min(least_shares_[a / reach + 1], shares_[a]);
    }
    Index kept = 0;
    for (Index a = 1; a < count; ++a) {
      const double* near = &least_shares_[a / reach];
      const double share = std::min({near[0], near[1], near[2], 1.0});
      if (shares_[a] <= share) {
        series_.merge(pieces[kept], pieces[a]);
        continue;
      }
      if (++kept < a) pieces[kept] = pieces[a];
      Piece& piece = pieces[kept];
      piece.size = std::max(0.0, (1 - share) * piece.size + share * piece.sign * fit_.jump(a));
    }
    pieces.resize(kept + 1);
    return kept + 1 < count;
  }

  // Twice the fall of the objective from the present face to the trial. Each is optimal on its own
  // knots, which leaves only the terms of the knots that differ: no two large numbers are
  // subtracted.
  double gain() const {
    const auto slack = [&](const Face& face, const Face& other) {
      double sum = 0;
      for (Index a = 1; a < length(face.pieces); ++a) {
        const Piece& piece = face.pieces[a];
        sum += piece.size * (lambda_ - piece.sign * other.u[piece.start - 1]);
      }
      return sum;
    };
    return slack(now_, trial_) - slack(trial_, now_);
  }

  double error() const {
    double excess = 0;
    for (const double u : now_.u) excess = worse(excess, std::fabs(u) - lambda_);
    for (const double miss : now_.misses) excess = worse(excess, miss);
    return worse(excess > 0 ? excess / scale_ : 0, now_.moved);
  }

  TrendPoint point(double error) const {
    TrendPoint found{{}, {}, lambda_, fit_.rss(), error};
    for (Index a = 1; a < length(now_.pieces); ++a) {
      const Piece& piece = now_.pieces[a];
      if (!(piece.size > 0)) continue;
      found.knots.push_back(piece.start - 1);
      found.jumps.push_back(piece.sign * piece.size);
    }
    return found;
  }

  const TrendSeries<Real, K>& series_;
  const Context& context_;
  double unit_;
  double lambda_ = 0;
  double scale_ = 0;
  bool is_refining_ = false;  // once the sums alone find no better knots
  bool holds_now_ = false;    // is `fit_` that of the present face?
  SplineFit<Real, K> fit_;
  Face now_;
  Face trial_;
  Indices entering_;
  Vector<double> shares_;        // of the step, at which each jump reaches zero
  Vector<double> least_shares_;  // of each block, with a spare at both ends
};

}  // namespace l1path
