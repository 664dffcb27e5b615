// The fits with no penalized column. They give the first lambda, and the scale of the tolerance.
#pragma once

#include "l1path/descent/descent.h"

namespace l1path {

struct NullModel {
  double lambda_max = 0;      // the first lambda
  GradientSize gradient;      // which the tolerance refers to
  double deviance = 0;        // with the intercept and offset alone
  bool is_unbounded = false;  // as for a point, along the unpenalized columns
};

template <class Penalty>
class NullFit {
 public:
  NullFit(const DescentProblem& problem, const Penalty& penalty, Descent<Penalty>& descent)
      : problem_(problem), penalty_(penalty), descent_(descent), outside_(descent.outside()) {}

  // It leaves a new descent at the minimizer for lambda_max.
  NullModel run() {
    descent_.fit_working_set(0);
    null_.deviance = 2 * descent_.point().loss;
    null_.gradient = size_behind_rounding();
    if (null_.gradient.stated > 0) return null_;
    null_.gradient = largest_gradient();
    if (fit_unpenalized()) null_.lambda_max = first_lambda(largest_dual_norm());
    return null_;
  }

 private:
  // A ridge sets nothing to zero. It starts where the coefficients, which are about the gradient
  // over lambda, are small in the predictor's unit.
  double first_lambda(double dual_norm) const {
    constexpr double kWithRounding = 1 - 1e-12;
    const double lambda = penalty_.first_lambda(dual_norm);
    const bool is_all_zero = penalty_.threshold(lambda) >= kWithRounding * dual_norm;
    return is_all_zero ? lambda : lambda / problem_.loss.predictor_unit();
  }

  // Unpenalized columns may leave the others a larger gradient, or only rounding; the tolerance
  // takes the smaller that is real. Returns whether any is.
  bool fit_unpenalized() {
    // As shares of the first gradient: what a solve can reach, and what is safely above that.
    const double precision = problem_.loss.is_quadratic() ? 1e-14 : 1e-12;
    const double least_real = 1000 * precision;
    const Index size = descent_.working_size();
    descent_.take_in([&](int j) { return penalty_.slope(j) == 0; });
    if (descent_.working_size() == size) return true;
    descent_.set_null_gradient(null_.gradient);
    descent_.fit_working_set(precision / KktScale::kFaint);
    null_.is_unbounded = descent_.is_unbounded();
    const auto lower_to = [&](double left, double& gradient) {
      const bool is_real = left > least_real * gradient;
      if (is_real) gradient = std::min(gradient, left);
      return is_real;
    };
    const GradientSize left = largest_gradient();
    if (!lower_to(left.standardized, null_.gradient.standardized)) return false;
    lower_to(left.stated, null_.gradient.stated);
    return true;
  }

  // The size of the terms of the gradient, if all of it is mere rounding beside them; else 0.
  GradientSize size_behind_rounding() {
    constexpr double kMereRounding = 1e-13;  // a few hundred roundings of a sum
    const Index rows = problem_.K.rows();
    GradientSize largest;
    bool is_rounding = true;
    outside_.for_each([&](const Unknown& u) {
      const double entry = std::fabs(outside_.neg_gradient()[u.number]);
      if (!is_rounding || entry == 0 || penalty_.is_excluded(u.column)) return;
      const auto residual = view(descent_.point().residual).segment(u.of_class * rows, rows);
      const double size = view(problem_.K.column(u.column)).cwiseAbs().dot(residual.cwiseAbs());
      is_rounding = entry <= kMereRounding * size;
      largest.include(problem_, u.column, size);
    });
    return is_rounding ? largest : GradientSize();
  }

  GradientSize largest_gradient() {
    GradientSize largest;
    outside_.for_each([&](const Unknown& u) {
      if (penalty_.is_excluded(u.column)) return;
      largest.include(problem_, u.column, outside_.neg_gradient()[u.number]);
    });
    return largest;
  }

  double largest_dual_norm() {
    double largest = 0;
    outside_.for_each_block([&](const Unknown& first) {
      if (penalty_.slope(first.column) > 0)
        largest = std::max(largest, outside_.dual_norm(first, 0));
    });
    return largest;
  }

  const DescentProblem& problem_;
  const Penalty& penalty_;
  Descent<Penalty>& descent_;
  Outside<Penalty>& outside_;
  NullModel null_;
};

}  // namespace l1path
