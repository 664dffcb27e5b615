// Half the binomial deviance with the probit and the complementary log-log link. A link gives minus
// the log of the chance of each outcome, with its derivatives, far into both tails. Both are
// convex.
#pragma once

#include <cmath>

#include "l1path/losses/logistic.h"
#include "l1path/losses/mean_model.h"

namespace l1path {

struct Probit {
  // The residual is the normal density over its integral, the inverse Mills ratio.
  static RowLoss of_event(double z) {
    constexpr double kRootOfHalf = 0.70710678118654752440;
    constexpr double kLogOfPeak = -0.91893853320467274178;
    constexpr double kFarTail = -30;  // erfc underflows soon after, and the series is exact here
    const double log_density = kLogOfPeak - z * z / 2;
    if (z < kFarTail) {
      const double t = 1 / (z * z);
      const double lack = t * (1 - 3 * t * (1 - 5 * t * (1 - 7 * t * (1 - 9 * t * (1 - 11 * t)))));
      const double ratio = -z / (1 - lack);
      return {std::log(ratio) - log_density, ratio, ratio * ratio * lack};
    }
    const double tail = std::erfc(std::fabs(z) * kRootOfHalf) / 2;
    const double ratio = std::exp(log_density) / (z < 0 ? tail : 1 - tail);
    return {z < 0 ? -std::log(tail) : -std::log1p(-tail), ratio, ratio * (ratio + z)};
  }

  static RowLoss of_other(double z) {
    const RowLoss mirrored = of_event(-z);
    return {mirrored.loss, -mirrored.residual, mirrored.curvature};
  }

  // Roughly, from the log odds.
  static double link(double mean) { return std::log(mean / (1 - mean)) / 2; }
};

struct ComplementaryLogLog {
  static RowLoss of_event(double z) {
    constexpr double kRare = -40;  // below this the chance is the hazard
    constexpr double kSure = 7;    // and above this it is 1
    if (z < kRare) return {-z, 1, 0};
    if (z > kSure) return {0, 0, 0};
    const double hazard = std::exp(z);
    const double odds = std::expm1(hazard);
    const double ratio = hazard / odds;
    return {std::log1p(1 / odds), ratio, ratio * (ratio + hazard - 1)};
  }

  static RowLoss of_other(double z) {
    const double hazard = std::exp(z);
    return {hazard, -hazard, hazard};
  }

  static double link(double mean) { return std::log(-std::log1p(-mean)); }
};

template <class Link>
class Binomial final : public MeanModel {
 public:
  Binomial(Vector<double> y, Vector<double> weight)
      : MeanModel(LossTraits{}, std::move(y), std::move(weight)),
        entropy_(entropy_of_shares(y_, weight_)) {}

  double evaluate(const Vector<double>& predictor, Vector<double>& residual) const override {
    const double sum = sum_rows(residual, [&](Index i) { return of_row(y_[i], predictor[i]); });
    return std::max(sum - entropy_, 0.0);
  }

  std::unique_ptr<Curvature> curvature(const Vector<double>& predictor) const override {
    return weighted(
        [&](Index i) { return std::max(of_row(y_[i], predictor[i]).curvature, kLeastCurvature); });
  }

 private:
  double link_of_mean() const override { return Link::link(mean()); }

  static RowLoss of_row(double y, double z) {
    if (y == 0) return Link::of_other(z);
    const RowLoss event = Link::of_event(z);
    if (y == 1) return event;
    const RowLoss other = Link::of_other(z);
    return {y * event.loss + (1 - y) * other.loss, y * event.residual + (1 - y) * other.residual,
            y * event.curvature + (1 - y) * other.curvature};
  }

  double entropy_;
};

}  // namespace l1path
