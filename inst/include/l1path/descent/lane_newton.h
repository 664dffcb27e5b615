// The proximal Newton method for eight lambdas at once, on a sparse K. The certificate is the usual
// one, in doubles and on all columns. It has few safeguards, as it may always give up: the descent
// then takes those lambdas one by one.
#pragma once

#include <functional>

#include "l1path/descent/kkt_certificate.h"
#include "l1path/descent/lane_model.h"
#include "l1path/descent/line_search.h"

namespace l1path {

// For some blocks: minus how urgent each is, and the number of its first unknown.
using Ranked = std::vector<std::pair<double, int>>;

template <class Penalty>
class LaneNewton {
 public:
  // admit(candidates) adds some to the working set, and returns whether it did.
  LaneNewton(const Context& context, const DescentProblem& problem, const Penalty& penalty,
             const WorkingUnknowns& working, const KktScale& scale, Work& work,
             std::function<bool(Ranked)> admit)
      : problem_(problem),
        penalty_(penalty),
        working_(working),
        scale_(scale),
        work_(work),
        admit_(std::move(admit)),
        products_(context, problem, working),
        model_(context, problem, working, work),
        watched_(all_indices(problem.K.cols())) {}

  static bool suits(const Context& context, const DescentProblem& problem, const Penalty& penalty,
                    const Point& point) {
    constexpr double kBytesARow = 400;
    return kBytesARow * static_cast<double>(problem.K.rows()) <= context.max_bytes &&
           problem.K.storage() == Storage::sparse && problem.loss.classes() == 1 &&
           penalty.is_weighted_l1() && !problem.loss.is_irregular() &&
           problem.loss.curvature(point.predictor)->is_diagonal();
  }

  const Point& point(Index lane) const { return points_[lane]; }
  double violation(Index lane) const { return std::max(inside_[lane], outside_[lane]); }

  // Each lane starts from x + ahead * step, as far as the face of x goes. False if it gave up.
  bool solve(const Lanes<double>& lambda, Vector<double> x, const Vector<double>& step,
             const Lanes<double>& ahead, double tolerance) {
    constexpr int kMostRounds = 20;
    constexpr int kWatchedRounds = 3;  // by then the gradient hardly moves
    lambda_ = lambda;
    for (Index lane = 0; lane < kLaneCount; ++lane) {
      penalties_[lane].clear();
      per_threshold_[lane] = 1 / penalty_.threshold(lambda[lane]);
    }
    extend_penalties();
    x.resize(working_.size());
    for (Index lane = 0; lane < kLaneCount; ++lane) start(lane, x, step, ahead[lane]);
    Index iterations = 0;
    for (int round = 0; round < kMostRounds; ++round) {
      if (!evaluate(round > 0)) return false;
      if (round < kWatchedRounds) admit_watched();
      if (measure(tolerance)) {
        if (!admit_violators(tolerance)) return is_within(outside_, tolerance);
        measure(tolerance);
      }
      for (Index lane = 0; lane < kLaneCount; ++lane) {
        before_[lane].x = points_[lane].x;
        before_[lane].loss = points_[lane].loss;
      }
      ++work_.newton_steps;
      const Index budget = most_iterations();
      iterations += model_.minimize(points_, penalties_, forcing(round, tolerance), inside_,
                                    budget - iterations);
      if (iterations >= budget) return false;
    }
    return false;
  }

 private:
  static bool is_within(const Lanes<double>& violation, double tolerance) {
    return std::all_of(&violation[0], &violation[0] + kLaneCount,
                       [&](double entry) { return entry <= tolerance; });
  }

  void extend_penalties() {
    for (Index lane = 0; lane < kLaneCount; ++lane) {
      penalties_[lane].extend(penalty_, working_, lambda_[lane],
                              [&](int j) { return scale_.of(j, lambda_[lane]); });
      points_[lane].x.resize(working_.size());
    }
  }

  void start(Index lane, const Vector<double>& x, const Vector<double>& step, double ahead) {
    points_[lane].x = x;
    for (int t = 0; t < length(step); ++t) {
      if (x[t] == 0) continue;
      points_[lane].x[t] = penalties_[lane].term_at(t).rule.towards(x[t], x[t] + ahead * step[t]);
    }
  }

  // After a step, any that raised its objective is shortened.
  bool evaluate(bool has_stepped) {
    constexpr int kMostShortenings = 6;
    constexpr double kRounding = 1e-12;  // of the loss
    for (int count = 0; count <= kMostShortenings; ++count) {
      products_.predict(points_);
      bool has_risen = false;
      for (Index lane = 0; lane < kLaneCount; ++lane) {
        Point& point = points_[lane];
        const Point& before = before_[lane];
        point.evaluate(problem_.loss);
        if (!has_stepped && !std::isfinite(point.loss)) return false;
        if (!has_stepped || point.loss + penalties_[lane].change(before.x, point.x) <=
                                (1 + kRounding) * before.loss) {
          continue;
        }
        view(point.x) = view(before.x) + (view(point.x) - view(before.x)) / 3;
        has_risen = true;
      }
      if (has_risen) continue;
      products_.take_residuals(points_);
      return true;
    }
    return false;
  }

  // Returns whether the working set meets the tolerance in every lane.
  bool measure(double tolerance) {
    products_.complete_gradients(points_);
    for (Index lane = 0; lane < kLaneCount; ++lane) {
      inside_[lane] = working_violation(working_, penalties_[lane], points_[lane]);
    }
    return is_within(inside_, tolerance);
  }

  // The largest share of its bound that a column outside reaches in any lane.
  double height(int j, const Lanes<double>& neg_gradient) const {
    const auto entries = Eigen::Map<const Eigen::Array<double, kLaneCount, 1>>(neg_gradient.lane);
    return penalty_.dual_norm(j, (entries.abs() * per_threshold_).maxCoeff(), 0);
  }

  bool is_outside(int j) const { return !working_.contains(j) && penalty_.can_move(j); }

  bool admit(Ranked candidates) {
    if (candidates.empty() || !admit_(std::move(candidates))) return false;
    extend_penalties();
    return true;
  }

  void admit_watched() {
    constexpr double kNear = 0.9;  // of the bound; later steps move the gradient that much
    Ranked candidates;
    for (const int j : watched_) {
      if (!is_outside(j)) continue;
      const double share = height(j, products_.neg_gradient(problem_.K.stored(j)));
      if (share >= kNear) candidates.emplace_back(-share, j);
    }
    admit(std::move(candidates));
  }

  // A pass over all columns, which also picks those to watch: any whose gradient, carried on for as
  // many lambdas again, comes near its bound. Returns whether the working set grew.
  bool admit_violators(double tolerance) {
    constexpr double kWatched = 0.75;  // of the bound; the guess is rough
    constexpr Index kLast = kLaneCount - 1;
    const double fall = lambda_[kLast] / lambda_[0];
    const double bar = kWatched * fall * penalty_.threshold(lambda_[kLast]);
    ++work_.whole_passes;
    outside_ = {};
    watched_.clear();
    Ranked violators;
    double entries = 0;
    for (int j = 0; j < problem_.K.cols(); ++j) {
      if (!is_outside(j)) continue;
      const StoredColumn column = problem_.K.stored(j);
      const Lanes<double> r = products_.neg_gradient(column);
      entries += static_cast<double>(column.size);
      const double share = height(j, r);
      // The quotient may round to just below its true value.
      if (share > 1 - 4 * kEpsilon && misses(j, r, tolerance)) violators.emplace_back(-share, j);
      const double expected = r[kLast] + fall * (r[kLast] - r[0]);
      if (share > 1 || penalty_.dual_norm(j, expected, 0) > bar) watched_.push_back(j);
    }
    // A column that is found late costs a second solve, so a few are all watched.
    if (entries < working_.entries()) watched_ = all_indices(problem_.K.cols());
    return admit(std::move(violators));
  }

  // Also raises the largest violations outside.
  bool misses(int j, const Lanes<double>& neg_gradient, double tolerance) {
    Lanes<double> own{};
    for (Index lane = 0; lane < kLaneCount; ++lane) {
      own[lane] = outside_violation(penalty_, scale_, lambda_[lane], problem_.unknown(j),
                                    [&](Unknown) { return neg_gradient[lane]; });
      outside_[lane] = std::max(outside_[lane], own[lane]);
    }
    return !is_within(own, tolerance);
  }

  // The first model lacks some columns. After it, a quadratic loss takes the digits that floats
  // have, and any other as many as a Newton step can gain. A model measures the violation in its
  // own way, so it aims below the tolerance, and further after a step that gained little.
  Lanes<double> forcing(int round, double tolerance) {
    constexpr double kRough = 0.03;
    constexpr double kFloatDigits = 1e-4;
    constexpr double kMargin = 0.3;
    Lanes<double> shares{};
    for (Index lane = 0; lane < kLaneCount; ++lane) {
      const double violation = inside_[lane];
      const double previous = std::exchange(previous_[lane], violation);
      const double needed = kMargin * tolerance / violation;
      const double of_step = problem_.loss.is_quadratic() ? 0 : std::min(kRough, violation);
      shares[lane] = std::max({round == 0 ? kRough : of_step, kFloatDigits, needed});
      if (round > 0 && violation > previous / 2) shares[lane] = std::min(shares[lane], kRough);
      if (violation <= tolerance) shares[lane] = 1;
    }
    return shares;
  }

  // As many as cost what eight lambdas would with a stored H and its factor.
  Index most_iterations() const {
    constexpr double kReadsOfH = 20 * kLaneCount;
    constexpr double kFewest = 100;
    constexpr double kMost = 2000;
    const auto size = static_cast<double>(working_.size());
    const double iteration = 4 * (working_.entries() + static_cast<double>(problem_.K.rows()));
    return static_cast<Index>(std::clamp(kReadsOfH * size * size / iteration, kFewest, kMost));
  }

  const DescentProblem& problem_;
  const Penalty& penalty_;
  const WorkingUnknowns& working_;
  const KktScale& scale_;
  Work& work_;
  std::function<bool(Ranked)> admit_;
  LaneProducts products_;
  LaneModel<Penalty> model_;
  Lanes<double> lambda_{};
  Eigen::Array<double, kLaneCount, 1> per_threshold_;
  typename LaneModel<Penalty>::Penalties penalties_;
  LanePoints points_;
  LanePoints before_;         // x and the loss, before the last step
  Lanes<double> inside_{};    // the largest violation on the working set
  Lanes<double> previous_{};  // the same before the last step
  Lanes<double> outside_{};
  Indices watched_;  // the columns outside that may enter at these lambdas
};

}  // namespace l1path
