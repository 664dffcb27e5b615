// Minimizes the objective over the working set by an inexact proximal Newton method (Lee, Sun and
// Saunders 2014). Each step minimizes a quadratic model of the loss plus the penalty, and is
// shortened until the true objective falls. The gradient comes from the data at every step, so the
// Hessian may be old or rounded without harm to the answer.
#pragma once

#include "l1path/descent/class_centring.h"
#include "l1path/descent/damping.h"
#include "l1path/descent/kkt_certificate.h"
#include "l1path/descent/line_search.h"
#include "l1path/descent/model_keeper.h"

namespace l1path {

template <class Penalty>
class ProximalNewton {
 public:
  ProximalNewton(const Context& context, const DescentProblem& problem,
                 const WorkingUnknowns& working, Work& work)
      : context_(context),
        problem_(problem),
        working_(working),
        work_(work),
        model_(context, problem, working, work) {}

  // These are over the working set, as of the last call to set_penalty().
  const Point& point() const { return point_; }
  const WorkingPenalty<Penalty>& penalty() const { return penalty_; }
  WorkingPenalty<Penalty> damped_penalty() { return penalty_.tied_to(point_.x, damping_->ridge()); }

  // Also takes in the unknowns that joined the working set, at zero.
  void set_penalty(WorkingPenalty<Penalty> penalty) {
    point_.x.resize(working_.size());
    penalty_ = std::move(penalty);
  }

  // It must be called before any step.
  void jump_to(Vector<double> x) {
    point_ = evaluated(std::move(x));
    if (damping_) return;
    damping_ = std::make_unique<Damping>(context_, problem_, working_, point_.predictor);
  }

  // As far as the loss is finite, which it is at the present point.
  void jump_towards(const Vector<double>& x) {
    const Vector<double> from = point_.x;
    Vector<double> tried = x;
    jump_to(tried);
    for (double share = 1; share > 0 && !std::isfinite(point_.loss); jump_to(tried)) {
      share = share > kEpsilon ? share / 2 : 0;
      view(tried) = view(from) + share * (view(x) - view(from));
    }
  }

  // Takes as much of a guessed step as keeps the active blocks on their faces, if that is a gain.
  // A stored H of a quadratic loss can tell that without the data.
  void try_guess(const Vector<double>& step) {
    if (model_.is_stored() && problem_.loss.is_quadratic()) return void(guess_ = step);
    Vector<double> x = point_.x;
    penalty_.for_each(penalty_.active(x, length(step)), [&](const auto& term, auto /*span*/) {
      at(x, term.span) =
          term.rule.towards(at(x, term.span), at(x, term.span) + at(step, term.span));
    });
    if (x == point_.x) return;
    Point guess = evaluated(std::move(x));
    if (guess.loss + penalty_.change(point_.x, guess.x) < point_.loss) accept(std::move(guess));
  }

  // Returns the largest KKT violation, which is above the tolerance only if no more can be gained.
  // The default limit is against a hang; an exponential tail takes some dozens of steps.
  double solve(double tolerance, int most_steps = 300) {
    constexpr int kUsualSteps = 2;  // from a good guess, with a fresh curvature
    constexpr int kSlowSteps = 10;  // more than an old curvature takes
    model_.begin_solve();
    double least = kInfinity;
    double previous = kInfinity;
    for (int steps = 0, idle = 0;; ++steps) {
      const double violation = measure();
      if (violation <= tolerance || idle >= pace().patience || steps == most_steps)
        return violation;
      if (steps >= kSlowSteps || idle >= kNewtonPace.idle_before_care) model_.note_slow_step();
      if (idle >= pace().idle_before_care) model_.take_care();
      if (steps >= kUsualSteps) model_.note_extra_step();
      model_.expand_at(point_, violation <= pace().progress * std::exchange(previous, violation));
      // After a step that cuts the violation, the point has hardly moved.
      if (steps == 0 || violation > least / 2)
        rounding_ = rounding_of_loss(problem_.loss, model_.curvature(), point_);
      const bool has_gain =
          step_to(model_minimizer(damped_penalty(), forcing(violation, tolerance)));
      idle = has_gain || violation < least / 2 ? 0 : idle + 1;
      // Where a loss bends down its curvature is overstated, and a halving takes several steps.
      if (idle == 0 || !problem_.loss.is_irregular()) least = std::min(least, violation);
    }
  }

  // The step that a fresh model would take, to cut the violation by this factor. It is not taken.
  Vector<double> trial_step(const WorkingPenalty<Penalty>& penalty, double factor) {
    const double violation = measure();
    model_.take_care();
    model_.expand_at(point_, false);
    Vector<double> step = model_minimizer(penalty, violation / factor);
    view(step) -= view(point_.x);
    return step;
  }

 private:
  struct Pace {
    int patience;  // steps without a gain, after which only rounding is left
    int idle_before_care;
    double progress;  // the most that a good step leaves of the violation
  };

  static constexpr Pace kNewtonPace{6, 2, 0.5};
  // While H learns where a loss bends down, the violation may rise on the way.
  static constexpr Pace kLearningPace{12, 6, 4};

  Pace pace() const { return model_.relies_on_learning() ? kLearningPace : kNewtonPace; }

  Point evaluated(Vector<double> x) {
    return Point::of(problem_.loss, working_, std::move(x), std::move(spare_));
  }

  void accept(Point next) { spare_ = std::exchange(point_, std::move(next)).residual; }

  double measure() {
    point_.complete_gradient(working_);
    return working_violation(working_, penalty_, point_);
  }

  // The violation to which the model is minimized. A quadratic loss is its own model, but for
  // rounding. Any other leaves its model within a step, so more digits would be wasted.
  double forcing(double violation, double tolerance) const {
    constexpr double kNearTolerance = 0.95;  // leaves room for the rounding of the model
    constexpr double kModelRounding = 1e-9;
    constexpr double kModelError = 0.02;
    return problem_.loss.is_quadratic()
               ? std::max(kNearTolerance * tolerance, kModelRounding * violation)
               : std::max(tolerance / 2, kModelError * violation);
  }

  Vector<double> model_minimizer(const WorkingPenalty<Penalty>& penalty, double tolerance) {
    ++work_.newton_steps;
    Vector<double> x = model_.minimizer(point_.x, std::exchange(guess_, {}), penalty, tolerance);
    if (problem_.loss.ignores_class_shift()) centre_unpenalized(problem_, working_, penalty_, x);
    return x;
  }

  // Returns whether the objective fell by more than rounding.
  bool step_to(Vector<double> x) {
    const Loss& loss = problem_.loss;
    Point next = evaluated(std::move(x));
    const Eigen::VectorXd step = view(next.x) - view(point_.x);
    std::optional<LineStep> found = search_line(loss, penalty_, point_, std::move(next), rounding_);
    if (!found) return false;
    if (!loss.is_quadratic()) damping_->note_step(step, found->share, found->rate);
    accept(std::move(found->point));
    return found->has_gain;
  }

  const Context& context_;
  const DescentProblem& problem_;
  const WorkingUnknowns& working_;
  Work& work_;
  ModelKeeper<Penalty> model_;
  WorkingPenalty<Penalty> penalty_;
  Point point_;
  Vector<double> spare_;              // an old residual, for the next point
  double rounding_ = 0;               // of the loss near it
  Vector<double> guess_;              // a step for the next model to try
  std::unique_ptr<Damping> damping_;  // from the first point on
};

}  // namespace l1path
