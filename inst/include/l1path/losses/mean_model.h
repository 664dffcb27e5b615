// What the losses of generalized linear models share: each row has a y, a weight, and a mean that
// follows from its one predictor through a link.
#pragma once

#include <cmath>

#include "l1path/descent/loss.h"

namespace l1path {

// Where a row's loss bends down, this share of its expected curvature (Fisher's weight) is used. A
// curvature that is never below the true one lets no step overshoot near a minimum.
constexpr double kLeastShareOfExpected = 0.01;

struct RowLoss {
  double loss;
  double residual;
  double curvature = 0;
};

class MeanModel : public Loss {
 public:
  // The link of the mean of y, less whichever of some typical offsets leaves the least loss. A link
  // may have an end on either side, which only the least or the largest offset keeps clear of.
  double null_intercept(const Vector<double>& offset) const override {
    const double link = link_of_mean();
    if (offset.empty()) return link;
    const auto counts = view(weight_).array() > 0;
    const double least = counts.select(view(offset).array(), kInfinity).minCoeff();
    const double most = counts.select(view(offset).array(), -kInfinity).maxCoeff();
    Vector<double> predictor(offset.size());
    Vector<double> residual(offset.size());
    std::pair<double, double> best{kInfinity, link};
    for (const double typical : {dot(offset, weight_) / total_, least, most, (least + most) / 2}) {
      view(predictor) = view(offset).array() + (link - typical);
      best = std::min(best, {evaluate(predictor, residual), link - typical});
    }
    return best.second;
  }

  const char* bad_start() const override {
    return "The deviance of `family` is not finite for the model without columns, from which "
           "every fit starts. Its link may need an intercept, or a smaller `offset`.";
  }

 protected:
  MeanModel(const LossTraits& traits, Vector<double> y, Vector<double> weight)
      : Loss(traits), y_(std::move(y)), weight_(std::move(weight)), total_(view(weight_).sum()) {}

  virtual double link_of_mean() const = 0;
  double mean() const { return dot(y_, weight_) / total_; }

  // of_row(i) gives a RowLoss for weight one. The roundings are summed too (Kahan 1965).
  template <class Row>
  double sum_rows(Vector<double>& residual, const Row& of_row) const {
    double sum = 0;
    double lost = 0;
    for (Index i = 0; i < length(y_); ++i) {
      const RowLoss row = weight_[i] > 0 ? of_row(i) : RowLoss{0, 0};
      residual[i] = weight_[i] * row.residual;
      const double term = weight_[i] * row.loss;
      const double next = sum + term;
      lost += (sum - next) + term;
      sum = next;
    }
    return std::isfinite(sum) ? std::max(sum + lost, 0.0) : kInfinity;
  }

  // of_row(i) gives the curvature for weight one.
  template <class Row>
  std::unique_ptr<Curvature> weighted(const Row& of_row) const {
    Vector<double> diagonal(y_.size());
    for (Index i = 0; i < length(y_); ++i)
      diagonal[i] = weight_[i] > 0 ? weight_[i] * of_row(i) : 0;
    return std::make_unique<Curvature>(std::move(diagonal));
  }

  const Vector<double> y_;
  const Vector<double> weight_;

 private:
  double total_;
};

}  // namespace l1path
