// Half the binomial deviance, for shares y of successes and the log odds as predictor.
#pragma once

#include <cmath>

#include "l1path/core/descent_kernels.h"
#include "l1path/descent/loss.h"

namespace l1path {

// The loss of the saturated model.
inline double entropy_of_shares(const Vector<double>& y, const Vector<double>& weight) {
  double entropy = 0;
  for (Index i = 0; i < length(y); ++i) {
    if (y[i] == 0 || y[i] == 1) continue;
    entropy -= weight[i] * (y[i] * std::log(y[i]) + (1 - y[i]) * std::log1p(-y[i]));
  }
  return entropy;
}

class Logistic final : public Loss {
 public:
  Logistic(const Kernels& kernels, Vector<double> y, Vector<double> weight)
      : Loss(LossTraits{}),
        kernels_(*kernels.descent),
        y_(std::move(y)),
        weight_(std::move(weight)),
        entropy_(entropy_of_shares(y_, weight_)) {}

  double evaluate(const Vector<double>& predictor, Vector<double>& residual) const override {
    const ResponseRows rows{length(y_), y_.data(), weight_.data(), predictor.data()};
    return std::max(kernels_.logistic(rows, residual.data()) - entropy_, 0.0);
  }

  std::unique_ptr<Curvature> curvature(const Vector<double>& predictor) const override {
    Vector<double> diagonal(y_.size());
    auto odds = view(diagonal).array();
    odds = -view(predictor).array().abs();
    kernels_.exponentiate(length(y_), diagonal.data());
    odds = view(weight_).array() * (odds / (1 + odds).square()).max(kLeastCurvature);
    return std::make_unique<Curvature>(std::move(diagonal));
  }

 private:
  const DescentKernels& kernels_;
  Vector<double> y_;
  Vector<double> weight_;
  double entropy_;
};

}  // namespace l1path
