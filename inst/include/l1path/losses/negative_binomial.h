// Half the negative binomial deviance for a known theta, with the logarithm of the mean as
// predictor. It is the logistic loss of y successes and theta failures, at odds of mean to theta.
#pragma once

#include "l1path/losses/logistic.h"
#include "l1path/losses/mean_model.h"

namespace l1path {

class NegativeBinomial final : public MeanModel {
 public:
  NegativeBinomial(const Kernels& kernels, Vector<double> y, Vector<double> weight, double theta)
      : MeanModel(LossTraits{}, std::move(y), std::move(weight)),
        theta_(theta),
        sign_(mean() > theta ? -1 : 1),
        logistic_(kernels, shares(), trials()) {}

  double evaluate(const Vector<double>& predictor, Vector<double>& residual) const override {
    const double loss = logistic_.evaluate(log_odds(predictor), residual);
    view(residual) *= sign_;
    return loss;
  }

  std::unique_ptr<Curvature> curvature(const Vector<double>& predictor) const override {
    return logistic_.curvature(log_odds(predictor));
  }

 private:
  double link_of_mean() const override { return std::log(mean()); }

  Vector<double> shares() const {
    Vector<double> shares = y_;
    for (double& y : shares) y = (sign_ > 0 ? y : theta_) / (y + theta_);
    return shares;
  }

  Vector<double> trials() const {
    Vector<double> trials = weight_;
    view(trials).array() *= view(y_).array() + theta_;
    return trials;
  }

  Vector<double> log_odds(Vector<double> predictor) const {
    view(predictor) = sign_ * (view(predictor).array() - std::log(theta_));
    return predictor;
  }

  double theta_;
  double sign_;  // -1 if the failures count as events: a share near 1 would lose digits
  Logistic logistic_;
};

}  // namespace l1path
