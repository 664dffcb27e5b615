// Half the deviance for the variance mean^p with p > 1, and the logarithm of the mean as predictor
// (Jorgensen 1987). p = 2 is the Gamma family and p = 3 the inverse Gaussian. Up to 2 it is convex.
//
// With a = mean^(1 - p) and b = mean^(2 - p), a row adds b / (2 - p) - y a / (1 - p) and a term in
// y. At p = 2 the predictor stands in for the first.
#pragma once

#include <cmath>

#include "l1path/core/descent_kernels.h"
#include "l1path/losses/mean_model.h"

namespace l1path {

class Tweedie final : public MeanModel {
 public:
  Tweedie(const Kernels& kernels, Vector<double> y, Vector<double> weight, double power)
      : MeanModel(traits(power), std::move(y), std::move(weight)),
        kernels_(*kernels.descent),
        power_(power),
        term_in_y_(y_.size()) {
    for (Index i = 0; i < length(y_); ++i) {
      if (y_[i] == 0) continue;
      term_in_y_[i] = power == 2 ? -std::log(y_[i]) - 1
                                 : std::pow(y_[i], 2 - power) / ((1 - power) * (2 - power));
    }
  }

  double evaluate(const Vector<double>& predictor, Vector<double>& residual) const override {
    const Vector<double> a = mean_to_the(1 - power_, predictor);
    const Vector<double> b = mean_to_the(2 - power_, predictor);
    const double over_first = 1 / (1 - power_);
    const double over_second = power_ == 2 ? 0 : 1 / (2 - power_);
    return sum_rows(residual, [&](Index i) {
      const double ya = y_[i] > 0 ? y_[i] * a[i] : 0;
      const double of_b = power_ == 2 ? predictor[i] : b[i] * over_second;
      return RowLoss{of_b - ya * over_first + term_in_y_[i],
                     std::fabs(ya - b[i]) < kMereRounding * b[i] ? 0 : ya - b[i]};
    });
  }

  // Its expected value is b.
  std::unique_ptr<Curvature> curvature(const Vector<double>& predictor) const override {
    const Vector<double> a = mean_to_the(1 - power_, predictor);
    const Vector<double> b = mean_to_the(2 - power_, predictor);
    const double least = kLeastCurvature * std::pow(mean(), 2 - power_);
    return weighted([&](Index i) {
      const double observed = (2 - power_) * b[i] + (y_[i] > 0 ? (power_ - 1) * y_[i] * a[i] : 0);
      return std::max({observed, kLeastShareOfExpected * b[i], least});
    });
  }

 private:
  static constexpr double kMereRounding = 1e-14;  // of a mean that equals y

  static LossTraits traits(double power) {
    LossTraits traits;
    traits.is_irregular = power > 2;
    return traits;
  }

  double link_of_mean() const override { return std::log(mean()); }

  Vector<double> mean_to_the(double exponent, Vector<double> predictor) const {
    view(predictor) *= exponent;
    if (exponent == 0) return Vector<double>(predictor.size(), 1);
    kernels_.exponentiate(length(predictor), predictor.data());
    return predictor;
  }

  const DescentKernels& kernels_;
  double power_;
  Vector<double> term_in_y_;
};

}  // namespace l1path
