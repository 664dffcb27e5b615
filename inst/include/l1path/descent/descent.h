// The minimizer at one lambda after another. Each starts from the straight line through the last
// two, on a working set, and is accepted only when the KKT conditions hold on every column. The
// working set grows by a form of the sequential strong rule (Tibshirani et al. 2012).
#pragma once

#include "l1path/descent/copies.h"
#include "l1path/descent/lane_newton.h"
#include "l1path/descent/outside.h"
#include "l1path/descent/separation.h"

namespace l1path {

struct GridPoint {
  double lambda = 0;
  SparseVector<double> x;  // the non-zero unknowns
  double deviance = 0;
  double violation = 0;       // the largest KKT violation, over the scale that `tol` refers to
  bool is_unbounded = false;  // the loss still falls along a direction with no penalty
};

template <class Penalty>
class Descent {
 public:
  // The survey is with the probe that Copies describes.
  Descent(const Context& context, const DescentProblem& problem, const Penalty& penalty,
          Survey survey)
      : context_(context),
        problem_(problem),
        penalty_(penalty),
        working_(context, problem),
        scale_(problem, penalty),
        copies_(problem, penalty, working_, std::move(survey.correlation)),
        outside_(problem, penalty, working_, std::move(survey.squared_norm), work_),
        newton_(context, problem, working_, work_) {
    for (Index c = 0; c < problem.loss.classes() && problem.has_intercept; ++c) {
      add_block(problem.number(problem.K.cols(), c));
    }
    newton_.jump_to(Vector<double>(working_.size(), problem.loss.null_intercept(problem.offset)));
    if (!std::isfinite(point().loss)) throw std::invalid_argument(problem.loss.bad_start());
  }

  double lambda() const { return now_.lambda; }
  const Point& point() const { return newton_.point(); }
  const Work& work() const { return work_; }
  Index working_size() const { return working_.size(); }
  Outside<Penalty>& outside() { return outside_; }
  void set_null_gradient(const GradientSize& gradient) { scale_.set_null_gradient(gradient); }
  bool is_unbounded() { return is_separated(problem_.loss, working_, newton_); }

  // The non-zero unknowns, in rising order.
  SparseVector<double> x() { return working_.by_number(point().x); }

  // The blocks whose first column passes the test, unless they cannot move.
  template <class Test>
  void take_in(const Test& test) {
    Indices passed;
    outside_.for_each_block([&](const Unknown& first) {
      if (test(first.column) && penalty_.can_move(first.column)) passed.push_back(first.number);
    });
    for (const int number : copies_.picked(passed)) add_block(number);
  }

  // The best fit of the working set alone, as if the other columns were excluded.
  void fit_working_set(double tolerance) {
    set_lambda(0);
    if (working_.size() > 0) newton_.solve(tolerance);
    outside_.update(point().residual, 0);
  }

  // The present point is the minimizer at this lambda.
  void start_at(double lambda) { now_ = {lambda, point().x, outside_.neg_gradient()}; }

  void start_at(double lambda, const SparseVector<double>& x) {
    for (const int number : x.index) add_block(number);
    set_lambda(lambda);
    newton_.jump_towards(densify<double>({working_.positions(x.index), x.value}, working_.size()));
    outside_.update(point().residual, 0);
    start_at(lambda);
  }

  // Returns the largest KKT violation on all columns.
  double move_to(double lambda, double tolerance) {
    if (is_behind_) catch_up();
    constexpr double kFarthest = 4;  // the path bends too often for a line to reach further
    const double ahead = share_ahead(lambda, kFarthest);
    take_in_likely(lambda, ahead);
    set_lambda(lambda);
    if (ahead > 0) newton_.try_guess(extrapolated_step(ahead));
    const double violation = solve_on_all(lambda, tolerance);
    if (lambda != now_.lambda) std::swap(before_, now_);
    now_.lambda = lambda;
    now_.x = point().x;
    now_.neg_gradient = outside_.neg_gradient();
    return violation;
  }

  // The minimizers at up to kLaneCount of these falling lambdas, solved side by side; or none, if
  // the problem does not suit that. point() is not kept up to date.
  std::vector<GridPoint> move_along(Vector<double> lambdas, double tolerance) {
    constexpr double kFarthest = 0.3;  // of the present lambda; a guess reaches no further
    constexpr Index kFewest = 3;
    const auto is_far = [&](double lambda) { return !(lambda > kFarthest * now_.lambda); };
    lambdas.erase(std::find_if(lambdas.begin(), lambdas.end(), is_far), lambdas.end());
    if constexpr (std::is_same_v<typename Penalty::Span, Coordinate>) {
      if (length(lambdas) >= kFewest && has_lanes()) return solve_in_lanes(lambdas, tolerance);
    }
    return {};
  }

 private:
  struct Solved {
    double lambda = -1;
    Vector<double> x;             // over the working set as it was
    Vector<double> neg_gradient;  // on the unknowns outside it
  };

  // Copies differ by rounding, so a bar that one of them sets is lowered to let the others pass.
  static constexpr double kWithCopies = 1 - 1e-9;

  bool has_lanes() {
    if (std::exchange(has_tried_lanes_, true)) return lanes_ != nullptr;
    if (!LaneNewton<Penalty>::suits(context_, problem_, penalty_, point())) return false;
    lanes_ = std::make_unique<LaneNewton<Penalty>>(
        context_, problem_, penalty_, working_, scale_, work_,
        [this](Ranked ranked) { return take_in_first(std::move(ranked)); });
    return true;
  }

  // Spare lanes repeat the last lambda. Lanes that give up are not tried again.
  std::vector<GridPoint> solve_in_lanes(const Vector<double>& lambdas, double tolerance) {
    const Index count = std::min(length(lambdas), kLaneCount);
    Lanes<double> lambda{};
    Lanes<double> ahead{};
    for (Index lane = 0; lane < kLaneCount; ++lane) {
      lambda[lane] = lambdas[std::min(lane, count - 1)];
      ahead[lane] = share_ahead(lambda[lane], 2 * kLaneCount);
    }
    is_behind_ = true;
    if (!lanes_->solve(lambda, now_.x, extrapolated_step(1), ahead, tolerance)) {
      lanes_.reset();
      return {};
    }
    std::vector<GridPoint> points;
    for (Index lane = 0; lane < count; ++lane) {
      const Point& point = lanes_->point(lane);
      points.push_back(
          {lambda[lane], working_.by_number(point.x), 2 * point.loss, lanes_->violation(lane)});
    }
    before_ = {lambda[count - 2], lanes_->point(count - 2).x, {}};
    now_ = {lambda[count - 1], lanes_->point(count - 1).x, {}};
    return points;
  }

  // Takes over from the lanes, which keep no gradient outside the working set.
  void catch_up() {
    is_behind_ = false;
    now_.x.resize(working_.size());
    set_lambda(now_.lambda);
    newton_.jump_to(now_.x);
    outside_.update(point().residual, 0);
    before_.neg_gradient = now_.neg_gradient = outside_.neg_gradient();
  }

  void add_block(int number) { working_.add(penalty_.members(problem_.unknown(number))); }

  void set_lambda(double lambda) {
    newton_.set_penalty({penalty_, working_, lambda, [&](int j) { return scale_.of(j, lambda); }});
  }

  // The way to lambda as a multiple of the last move; 0 if that is no guide.
  double share_ahead(double lambda, double farthest) const {
    const double share = (now_.lambda - lambda) / (before_.lambda - now_.lambda);
    return before_.lambda > now_.lambda && share > 0 && share < farthest ? share : 0;
  }

  Vector<double> extrapolated_step(double ahead) const {
    Vector<double> step = before_.x;
    step.resize(now_.x.size());
    view(step) = ahead * (view(now_.x) - view(step));
    return step;
  }

  // The strong rule: a gradient seldom changes faster than its bound. With a heading, the gradient
  // is extrapolated, and a smaller margin is enough.
  void take_in_likely(double lambda, double ahead) {
    constexpr double kMarginWithHeading = 0.5;
    const double margin =
        (ahead > 0 ? kMarginWithHeading : 1) * std::max(now_.lambda - lambda, 0.0);
    const double bar = kWithCopies * penalty_.threshold(lambda - margin);
    const double* now = now_.neg_gradient.data();
    const double* earlier = ahead > 0 ? before_.neg_gradient.data() : now;
    const auto expected = [=](Unknown u) {
      return now[u.number] + ahead * (now[u.number] - earlier[u.number]);
    };
    // Each widening of a stored H reads all its columns, so near the end several come at once.
    // A block of the penalty is several already.
    constexpr Index kNearTheEnd = 4;  // the unknowns in all, over those in the working set
    const bool takes_several = std::is_same_v<typename Penalty::Span, Coordinate> &&
                               working_.dense() &&
                               problem_.unknowns() < kNearTheEnd * (working_.size() + kPanelWidth);
    Ranked likely;
    Ranked unlikely;
    outside_.for_each_block([&, bar, expected](const Unknown& first) {
      const double norm = penalty_.dual_norm(penalty_.block_of(first),
                                             collect(penalty_.members(first), expected), 0);
      if (norm >= bar && norm > 0) likely.emplace_back(-norm, first.number);
      if (takes_several && norm < bar && norm > 0) unlikely.emplace_back(-norm, first.number);
    });
    const Index wanted = std::max(kPanelWidth, working_.size() / kPanelWidth) - length(likely);
    if (!likely.empty() && wanted > 0) {
      const auto end = keep_first(unlikely, wanted);
      likely.insert(likely.end(), unlikely.begin(), end);
    }
    take_in_first(std::move(likely));
  }

  // Returns the largest violation. A copy in other units may need its original to be solved more
  // closely, and joins the working set only if that does not help.
  double solve_on_all(double lambda, double tolerance) {
    for (double target = tolerance;;) {
      const double inside = newton_.solve(target);
      outside_.update(point().residual, lambda);
      double outside = 0;
      const Ranked violators = find_violators(lambda, tolerance, outside);
      if (violators.empty()) return std::max(inside, outside);
      const bool are_copies = !take_in_first(violators);
      if (are_copies && target == tolerance) {
        target = std::min(inside, tolerance) * tolerance / outside / 2;
      } else if (are_copies) {
        for (const auto& entry : violators) add_block(entry.second);
      }
      set_lambda(lambda);
    }
  }

  // Raises `largest` to the largest violation outside.
  Ranked find_violators(double lambda, double tolerance, double& largest) {
    Ranked violators;
    outside_.for_each_doubtful([&](const Unknown& first) {
      const double violation = outside_violation(penalty_, scale_, lambda, first, [&](Unknown u) {
        return outside_.neg_gradient()[u.number];
      });
      largest = std::max(largest, violation);
      if (violation > tolerance) violators.emplace_back(-violation, first.number);
    });
    return violators;
  }

  // Moves so many to the front, with any copies of the last, and returns their end.
  static Ranked::iterator keep_first(Ranked& ranked, Index count) {
    if (length(ranked) <= count) return ranked.end();
    std::nth_element(ranked.begin(), ranked.begin() + count - 1, ranked.end());
    const double cut = kWithCopies * ranked[count - 1].first;
    return std::partition(ranked.begin() + count, ranked.end(),
                          [&](auto entry) { return entry.first <= cut; });
  }

  // Among correlated columns most candidates never enter, so the set about doubles at most.
  // Returns whether it grew.
  bool take_in_first(Ranked ranked) {
    constexpr Index kAlwaysWelcome = 100;  // so few cost less than one more look at all columns
    const auto is_needless = [&](auto entry) { return copies_.has_working_copy(entry.second); };
    ranked.erase(std::remove_if(ranked.begin(), ranked.end(), is_needless), ranked.end());
    Indices first;
    std::transform(ranked.begin(), keep_first(ranked, std::max(kAlwaysWelcome, working_.size())),
                   std::back_inserter(first), [](auto entry) { return entry.second; });
    std::sort(first.begin(), first.end());
    for (const int number : copies_.picked(first)) add_block(number);
    return !first.empty();
  }

  const Context& context_;
  const DescentProblem& problem_;
  const Penalty& penalty_;
  Work work_;
  WorkingUnknowns working_;
  KktScale scale_;
  Copies<Penalty> copies_;
  Outside<Penalty> outside_;
  ProximalNewton<Penalty> newton_;
  std::unique_ptr<LaneNewton<Penalty>> lanes_;
  bool has_tried_lanes_ = false;
  bool is_behind_ = false;  // has newton_ yet to be told where the lanes went?
  Solved now_;
  Solved before_;
};

}  // namespace l1path
