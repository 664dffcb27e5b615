// Thresholded Landweber iteration for a penalty on D x, by products with K, D and their transposes.
//
// A gradient step is followed by steps towards its proximal point. The plain scheme takes one, from
// the last dual u, which is enough to converge (Loris and Verhoeven 2011). The accelerated one has
// momentum (Beck and Teboulle 2009), and takes as many as make their error small beside its own
// move.
#pragma once

#include "l1path/differences/dual_steps.h"

namespace l1path {

class PrimalDual {
 public:
  // `terms` are those of x, with no weights. The scheme has a lambda and a step.
  PrimalDual(const Context& context, const FloatOperator& K, const Vector<double>& y,
             const Differences& D, const Terms<double>& terms, const Scheme<double>& scheme,
             Vector<double> start)
      : context_(context),
        D_(D),
        terms_(terms),
        scheme_(scheme),
        moves_{K, y, terms, scheme},
        steps_(context, D, terms, *scheme.lambda, *scheme.step),
        state_(moves_.evaluate(std::move(start))),
        data_size_(dot(y, y)) {
    find_scales(K, y);
  }

  const Vector<double>& dual() const { return steps_.dual(); }

  // The rows of D x that seem not to vanish in the limit: u is on the bound of their sign.
  Indices support() const {
    Vector<double> size = UnitRows(D_).scaled(differences_);
    view(size) = view(size).cwiseAbs();
    const double least = std::max(scheme_.tol * view(size).maxCoeff(), kRounding * largest_);
    Indices rows;
    for (int i = 0; i < length(size); ++i) {
      const bool is_on_bound = sign_of(differences_[i]) * dual()[i] >= steps_.bound(i);
      if (is_on_bound && size[i] > least) rows.push_back(i);
    }
    return rows;
  }

  IterationResult<double> run(const IterateObserver<double>& observer) {
    const auto judge = [&](bool& converged) {
      describe();
      converged = state_.optimality <= scheme_.tol;
      return diverges() ? Status::diverged : observer(state_);
    };
    return iterate_until_stop(context_, scheme_, state_, judge, [&] { advance(); });
  }

 private:
  // The accelerated scheme's steps on u end at a share of its move, or at this number. Momentum
  // amplifies their error, so the share is halved when the objective rises, and recovers slowly.
  static constexpr double kLargestShare = 0.01;
  static constexpr double kLeastShare = 1e-5;
  static constexpr double kRecovery = 1.02;
  static constexpr Index kMostDualSteps = 1000;
  // Of one entry of D x, over the norm of its row and the largest entry of x.
  static constexpr double kRounding = 8 * kEpsilon;
  // An objective this small, over |y|^2, is that of an exact fit.
  static constexpr double kNoMisfit = 1e-22;

  // A column's condition is judged on its own scale, so that one in small units cannot hide, and on
  // that of the penalty, so that a small lambda cannot: see Certificate.
  void find_scales(const FloatOperator& K, const Vector<double>& y) {
    constexpr double kPenalties = 100;    // at which the objective's error is about the tolerance
    constexpr double kReachable = 1e-13;  // of a column's scale: rounding may leave this much
    const double least = kReachable / std::max(kReachable, scheme_.tol);
    const Survey survey = K.survey(y);
    Vector<double> reference = survey.correlation;
    if (view(reference).isZero(0)) reference = state_.neg_gradient;
    double size = 0;
    for (Index j = 0; j < K.cols(); ++j) {
      const double norm = std::sqrt(survey.squared_norm[j]);
      if (norm > 0) size = std::max(size, std::fabs(reference[j]) / norm);
    }
    const double largest = size > 0 ? view(reference).cwiseAbs().maxCoeff() : 1;
    first_move_ = *scheme_.step * largest;
    const double penalty =
        *scheme_.lambda * view(D_.terms.weight).cwiseProduct(view(D_.row_norm)).maxCoeff();
    for (Index j = 0; j < K.cols(); ++j) {
      const double own = size * std::sqrt(survey.squared_norm[j]);
      const double scale = own > 0 ? std::min(own, largest) : largest;
      scale_.push_back(penalty > 0 ? std::clamp(kPenalties * penalty, least * scale, scale)
                                   : scale);
    }
  }

  // The certificate: K'(y - K x) = D'u, and u'D x = lambda sum(w |D x|). What the second lacks is
  // the duality gap once the first holds.
  void describe() {
    differences_ = D_.times(state_.x);
    largest_ = view(state_.x).cwiseAbs().maxCoeff();
    state_.lambda = *scheme_.lambda;
    state_.discrepancy = dot(state_.residual, state_.residual);
    state_.l1_norm = view(D_.terms.weight).dot(view(differences_).cwiseAbs());
    objective_ =
        state_.discrepancy + moves_.ridge_term(state_.x) + 2 * state_.lambda * state_.l1_norm;
    double worst = 0;
    double gap = 0;
    for (Index i = 0; i < length(differences_); ++i) {
      const double unit = D_.row_norm[i] * largest_;
      const double size = std::fabs(differences_[i]) - kRounding * unit;
      if (size <= 0) continue;
      if (D_.terms.excluded[i] == 0) {
        gap += 2 * size * (steps_.bound(i) - sign_of(differences_[i]) * dual()[i]);
      } else {
        worst = std::max(worst, size / std::max(unit, D_.row_norm[i] * first_move_));
      }
    }
    if (gap > 0) worst = std::max(worst, gap / (objective_ + kNoMisfit * data_size_));
    for (int j = 0; j < terms_.cols(); ++j) {
      const int sign = sign_of(state_.x[j]);
      const double r = state_.neg_gradient[j] - steps_.image()[j];
      const bool is_allowed = sign == 0 || terms_.allows(j, sign);
      worst = std::max(worst, is_allowed ? terms_.kkt_violation(j, sign, r, 0) / scale_[j] : 1);
    }
    state_.optimality = worst;
  }

  // The objective need not fall at every step, so only an explosion counts.
  bool diverges() {
    constexpr double kExplosion = 1e20;
    const double misfit = state_.discrepancy + moves_.ridge_term(state_.x);
    if (state_.counter == 0) first_size_ = data_size_ + objective_;
    return !(misfit <= kExplosion * first_size_);
  }

  void advance() {
    Iterate<double> ahead{0, state_.x, {}, state_.neg_gradient};
    if (run_length_ > 1) {
      const double momentum = (run_length_ - 1) / (run_length_ + 2);
      view(ahead.x) += momentum * (view(state_.x) - view(previous_.x));
      view(ahead.neg_gradient) +=
          momentum * (view(state_.neg_gradient) - view(previous_.neg_gradient));
    }
    const Vector<double> v = moves_.combine(ahead.x, *scheme_.step, ahead.neg_gradient);
    steps_.improve(v, scheme_.accelerate ? kMostDualSteps : 1, ahead.x, share_);
    Iterate<double> next = moves_.evaluate(steps_.point(v));
    if (scheme_.accelerate) {
      pace((view(ahead.x) - view(next.x)).dot(view(next.x) - view(state_.x)) > 0);
    }
    next.counter = state_.counter + 1;
    previous_ = std::exchange(state_, std::move(next));
  }

  // The momentum starts afresh when the step turns against it.
  void pace(bool has_turned) {
    run_length_ = has_turned ? 1 : run_length_ + 1;
    const bool has_risen = difference(objective_, std::exchange(last_objective_, objective_)) > 0;
    share_ = std::clamp(has_risen ? share_ / 2 : share_ * kRecovery, kLeastShare, kLargestShare);
  }

  const Context& context_;
  const Differences& D_;
  const Terms<double>& terms_;
  const Scheme<double>& scheme_;
  Moves<double> moves_;
  DualSteps steps_;
  Iterate<double> state_;
  Iterate<double> previous_;
  double data_size_;            // |y|^2
  Vector<double> scale_;        // of each column's condition
  Vector<double> differences_;  // D x
  double largest_ = 0;          // entry of x
  double first_move_ = 0;       // the largest entry of a step from zero
  double objective_ = 0;
  double first_size_ = 0;
  double run_length_ = 0;  // steps since the momentum last started
  double share_ = kLargestShare;
  double last_objective_ = kInfinity;
};

}  // namespace l1path
