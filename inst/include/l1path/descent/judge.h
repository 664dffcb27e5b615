// Judges a point whose gradient was summed elsewhere, over rows that the problem does not hold. The
// certificate is that of the descent, on the same scale.
#pragma once

#include "l1path/descent/kkt_scale.h"

namespace l1path {

// Which unknowns may move. The first two give the null models.
enum class Reach { intercepts, unpenalized, all };

// Its vectors are over all unknowns.
struct SummedPoint {
  Vector<double> x;
  Vector<double> neg_gradient;
  double residual_size = 0;  // the sum of the residuals' sizes
};

struct Judgement {
  double violation = 0;        // the largest within reach, over the scale that `tol` refers to
  double of_columns = 0;       // that without the intercepts'
  Vector<double> remainder;    // minus the objective's least subgradient, or roughly so for a block
  double penalty_at_zero = 0;  // the penalty's value is this, plus lambda times the next
  double penalty_rate = 0;
  GradientSize gradient;    // on the columns
  double first_lambda = 0;  // if this is the null model
};

template <class Penalty>
bool is_within(Reach reach, const DescentProblem& problem, const Penalty& penalty, int column) {
  if (problem.is_intercept(column)) return problem.has_intercept;
  return reach == Reach::all || (reach == Reach::unpenalized && penalty.slope(column) == 0);
}

// visit(the first unknown of a block, all of them)
template <class Penalty, class Visit>
void for_all_blocks(const DescentProblem& problem, const Penalty& penalty, const Visit& visit) {
  for (int number = 0; number < problem.unknowns(); ++number) {
    const auto& members = penalty.members(problem.unknown(number));
    if (members[0].number == number) visit(members[0], members);
  }
}

template <class Penalty>
class Judge {
 public:
  Judge(const DescentProblem& problem, const Penalty& penalty, const GradientSize& null_gradient)
      : problem_(problem), penalty_(penalty), scale_(problem, penalty) {
    scale_.set_null_gradient(null_gradient);
  }

  Judgement of(const SummedPoint& point, double lambda, Reach reach) const {
    constexpr double kSumRounding = 64 * kEpsilon;  // as in working_violation()
    Judgement verdict;
    verdict.remainder.resize(point.x.size());
    double of_intercepts = 0;
    for_all_blocks(problem_, penalty_, [&](const Unknown& first, const auto& members) {
      const int j = first.column;
      if (!problem_.is_intercept(j)) {
        add_block(point, lambda, is_within(reach, problem_, penalty_, j), members, verdict);
      } else if (problem_.has_intercept) {
        const double entry = verdict.remainder[first.number] = point.neg_gradient[first.number];
        const double beyond_rounding = std::fabs(entry) - kSumRounding * point.residual_size;
        of_intercepts = std::max(of_intercepts, beyond_rounding / scale_.of(j, lambda));
      }
    });
    verdict.violation = verdict.of_columns + of_intercepts;
    if (!view(point.neg_gradient).allFinite()) verdict.violation = kInfinity;
    return verdict;
  }

 private:
  using Value = typename Penalty::Value;

  template <class Members>
  void add_block(const SummedPoint& point, double lambda, bool may_move, const Members& members,
                 Judgement& verdict) const {
    const Unknown& first = members[0];
    if (penalty_.is_excluded(first.column)) return;
    const int block = penalty_.block_of(first);
    const Value x = collect(members, [&](Unknown u) { return point.x[u.number]; });
    const Value own = collect(members, [&](Unknown u) { return point.neg_gradient[u.number]; });
    const auto ridge = [&](double at) -> Value {
      return collect(members, [&](Unknown u) { return penalty_.ridge(u.column, at); });
    };
    const auto value = [&](double at) {
      return penalty_.rule(block, at).change(Value(0 * x), x) + sum_of(ridge(at) * x * x) / 2;
    };
    if (euclidean_norm(x) > 0) {
      verdict.penalty_at_zero += value(0);
      verdict.penalty_rate += value(1) - value(0);
    }
    if (penalty_.slope(first.column) > 0) {
      const double leaves_zero = penalty_.first_lambda(penalty_.dual_norm(block, own, 0));
      verdict.first_lambda = std::max(verdict.first_lambda, leaves_zero);
    }
    for (const Unknown& u : members) {
      verdict.gradient.include(problem_, u.column, point.neg_gradient[u.number]);
    }
    if (!may_move) return;
    const auto rule = penalty_.rule(block, lambda);
    const Value net = own - ridge(lambda) * x;
    const Value excess = rule.violation(x, net);
    const Value scale = collect(members, [&](Unknown u) { return scale_.of(u.column, lambda); });
    verdict.of_columns = std::max(verdict.of_columns, euclidean_norm(excess / scale));
    const bool is_active = rule.is_active(x);
    const Value side = is_active ? Value(net - rule.gradient(x)) : net;
    for (int i = 0; i < static_cast<int>(members.size()); ++i) {
      verdict.remainder[members[i].number] =
          std::copysign(entry_of(is_active ? side : excess, i), entry_of(side, i));
    }
  }

  const DescentProblem& problem_;
  const Penalty& penalty_;
  KktScale scale_;
};

}  // namespace l1path
