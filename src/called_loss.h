// A loss whose rows R computes, from a `family` object: see R/data-family-called.R. It must stay on
// R's own thread.
#pragma once

#include "convert.h"
#include "l1path/losses/mean_model.h"

class CalledLoss final : public l1path::MeanModel {
 public:
  using Doubles = l1path::Vector<double>;

  CalledLoss(const Rcpp::List& calls, Doubles y, Doubles weight)
      : MeanModel(traits(calls), std::move(y), std::move(weight)),
        evaluate_(static_cast<SEXP>(calls["evaluate"])),
        curvature_(static_cast<SEXP>(calls["curvature"])),
        link_of_mean_(calls["link_of_mean"]) {
    for (l1path::Index i = 0; i < l1path::length(y_); ++i) {
      if (weight_[i] > 0) counted_.push_back(static_cast<int>(i));
    }
  }

  double evaluate(const Doubles& predictor, Doubles& residual) const override {
    const Rcpp::RObject answer = evaluate_(counted_part(predictor));
    std::fill(residual.begin(), residual.end(), 0);
    if (answer.isNULL()) return l1path::kInfinity;
    const Rcpp::List parts(answer);
    spread(parts["residual"], residual);
    return parts["loss"];
  }

  std::unique_ptr<l1path::Curvature> curvature(const Doubles& predictor) const override {
    Doubles diagonal(y_.size());
    spread(curvature_(counted_part(predictor), l1path::kLeastShareOfExpected), diagonal);
    return std::make_unique<l1path::Curvature>(std::move(diagonal));
  }

 private:
  static l1path::LossTraits traits(const Rcpp::List& calls) {
    l1path::LossTraits traits;
    traits.is_irregular = true;
    traits.predictor_unit = calls["unit"];
    return traits;
  }

  double link_of_mean() const override { return link_of_mean_; }

  Rcpp::NumericVector counted_part(const Doubles& all) const {
    Rcpp::NumericVector part = Rcpp::no_init(l1path::length(counted_));
    std::transform(counted_.begin(), counted_.end(), part.begin(), [&](int i) { return all[i]; });
    return part;
  }

  void spread(const Rcpp::NumericVector& part, Doubles& all) const {
    if (part.size() != l1path::length(counted_)) {
      throw std::invalid_argument("`family` must give one value for each row.");
    }
    const double* value = part.begin();
    for (const int i : counted_) all[i] = *value++;
  }

  Rcpp::Function evaluate_;
  Rcpp::Function curvature_;
  double link_of_mean_;
  l1path::Indices counted_;  // the rows with weight, which are all that R sees
};
