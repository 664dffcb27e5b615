// Steps on a surrogate of a loss whose rows lie elsewhere (Jordan, Lee and Yang 2019). The problem
// holds a weighted sample of them, and a step minimizes
//   its loss - tilt' x + damping * sum of metric (x - anchor)^2 / 2 + penalty,
// where the tilt makes the sample's gradient that of all the rows.
#pragma once

#include "l1path/descent/copies.h"
#include "l1path/descent/judge.h"
#include "l1path/descent/separation.h"

namespace l1path {

// Its vectors are over all unknowns.
struct SurrogateStep {
  double lambda = 0;
  Reach reach = Reach::all;
  Vector<double> start;         // where the loss is finite
  Vector<double> neg_gradient;  // of all the rows there; it picks the working set
  double margin = 0;            // a block joins that within this share of its threshold
  bool admits_copies = false;
  Vector<double> tilt;
  Vector<double> anchor;
  double damping = 0;  // positive
  double radius = 0;   // the damping rises until x is so near the anchor, in the metric
  double tolerance = 0;
  bool tests_separation = false;  // at the start, in place of a step
};

struct SurrogateResult {
  Vector<double> x;
  double damping = 0;
  bool is_unbounded = false;
};

// What the steps of one run share.
struct SurrogateSettings {
  GradientSize null_gradient;
  Vector<double> metric;          // for each unknown; positive
  Vector<double> probe_products;  // see Copies
};

template <class Penalty>
class Surrogate {
 public:
  Surrogate(const Context& context, const DescentProblem& problem, const Penalty& penalty,
            const SurrogateSettings& settings)
      : problem_(problem),
        penalty_(penalty),
        metric_(settings.metric),
        working_(context, problem),
        scale_(problem, penalty),
        copies_(problem, penalty, working_, settings.probe_products),
        newton_(context, problem, working_, work_) {
    scale_.set_null_gradient(settings.null_gradient);
  }

  // The working set never shrinks, so steps must come in the order of their reach.
  SurrogateResult take(const SurrogateStep& step) {
    constexpr int kMostTries = 30;
    constexpr double kLeastRise = 4;
    take_in(step);
    SurrogateResult result{step.start, step.damping};
    if (working_.size() == 0) return result;
    if (step.tests_separation) {
      start(step, step.damping);
      result.is_unbounded = is_separated(problem_.loss, working_, newton_);
      return result;
    }
    for (int tries = 0; tries < kMostTries; ++tries) {
      start(step, result.damping);
      const double excess = solve(step) / step.radius;
      if (excess <= 1) break;
      result.damping *= std::isfinite(excess) ? std::max(kLeastRise, excess) : 1 / kEpsilon;
    }
    SparseVector<double> x = working_.by_number(newton_.point().x);
    if (problem_.loss.ignores_class_shift())
      x = centre_classes(problem_, penalty_, step.lambda, x).x;
    result.x = densify(x, problem_.unknowns());
    return result;
  }

 private:
  void add_block(int number) { working_.add(penalty_.members(problem_.unknown(number))); }

  void take_in(const SurrogateStep& step) {
    const double bar = (1 - step.margin) * penalty_.threshold(step.lambda);
    Indices likely;
    for_all_blocks(problem_, penalty_, [&](const Unknown& first, const auto& members) {
      const int j = first.column;
      if (!is_within(step.reach, problem_, penalty_, j)) return;
      const auto of = [&](const Vector<double>& all) -> typename Penalty::Value {
        return collect(members, [&](Unknown u) { return all[u.number]; });
      };
      if (problem_.is_intercept(j) || euclidean_norm(of(step.start)) > 0) {
        return add_block(first.number);
      }
      if (!penalty_.can_move(j) || !std::isfinite(problem_.size[j])) return;
      if (penalty_.slope(j) == 0 ||
          penalty_.dual_norm(penalty_.block_of(first), of(step.neg_gradient), 0) >= bar) {
        likely.push_back(first.number);
      }
    });
    if (!step.admits_copies) {
      const auto is_needless = [&](int number) { return copies_.has_working_copy(number); };
      likely.erase(std::remove_if(likely.begin(), likely.end(), is_needless), likely.end());
      likely = copies_.picked(likely);
    }
    for (const int number : likely) add_block(number);
  }

  Vector<double> by_position(const Vector<double>& all) const {
    Vector<double> some;
    for (const int t : working_.all()) some.push_back(all[working_.unknown(t).number]);
    return some;
  }

  // The tilt moves the centre of the ridge.
  void start(const SurrogateStep& step, double damping) {
    Vector<double> ridge = by_position(metric_);
    view(ridge) *= damping;
    Vector<double> centre = by_position(step.anchor);
    view(centre) += view(by_position(step.tilt)).cwiseQuotient(view(ridge));
    const WorkingPenalty<Penalty> plain(penalty_, working_, step.lambda,
                                        [&](int j) { return scale_.of(j, step.lambda); });
    newton_.set_penalty(plain.tied_to(centre, ridge));
    newton_.jump_to(by_position(step.start));
  }

  // Returns how far x has gone. A tilt that the sample cannot balance shows in the first steps.
  double solve(const SurrogateStep& step) {
    constexpr int kFirstSteps = 3;
    constexpr int kFurtherSteps = 30;  // enough for an exponential tail
    const Vector<double> anchor = by_position(step.anchor);
    const Vector<double> metric = by_position(metric_);
    const auto distance = [&] {
      return std::sqrt((view(newton_.point().x) - view(anchor)).cwiseAbs2().dot(view(metric)));
    };
    // The sample may take for rounding what all the rows do not, so one step is always taken.
    if (newton_.solve(step.tolerance, 0) <= step.tolerance) newton_.solve(-1, 1);
    if (newton_.solve(step.tolerance, kFirstSteps) > step.tolerance && distance() <= step.radius) {
      newton_.solve(step.tolerance, kFurtherSteps);
    }
    return distance();
  }

  const DescentProblem& problem_;
  const Penalty& penalty_;
  const Vector<double>& metric_;
  Work work_;
  WorkingUnknowns working_;
  KktScale scale_;
  Copies<Penalty> copies_;
  ProximalNewton<Penalty> newton_;
};

}  // namespace l1path
