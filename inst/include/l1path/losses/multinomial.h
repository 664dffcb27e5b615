// Half the multinomial deviance. Each class has a predictor, and their softmax is its probability.
#pragma once

#include <cmath>

#include "l1path/core/descent_kernels.h"
#include "l1path/descent/loss.h"

namespace l1path {

// For each row, weight * (diag(p) - p p'). Twice its diagonal bounds it.
class MultinomialCurvature final : public Curvature {
 public:
  // A row and a class whose probability is so near 1 that v less its mean would cancel.
  using Sure = std::vector<std::pair<Index, Index>>;

  MultinomialCurvature(Vector<double> bound, Eigen::ArrayXXd probability, Sure sure,
                       const Vector<double>& weight)
      : Curvature(std::move(bound)),
        probability_(std::move(probability)),
        sure_(std::move(sure)),
        weight_(weight) {}

  bool is_diagonal() const override { return false; }
  bool is_by_rows() const override { return true; }

  Vector<double> diagonal() const override {
    Vector<double> own = diagonal_bound();
    view(own) *= 0.5 + kNullSpaceRidge;
    return own;
  }

  Vector<double> coupling() const override {
    Vector<double> factors(probability_.size());
    Eigen::Map<Eigen::ArrayXXd>(factors.data(), probability_.rows(), probability_.cols()) =
        probability_.colwise() * view(weight_).array().sqrt().eval();
    return factors;
  }

  void apply(Vector<double>& v) const override {
    const Index rows = probability_.rows();
    Eigen::ArrayXd mean = Eigen::ArrayXd::Zero(rows);
    for (Index c = 0; c < probability_.cols(); ++c) {
      mean += probability_.col(c) * view(v).segment(c * rows, rows).array();
    }
    Vector<double> of_sure;
    for (const auto& [row, c] : sure_) of_sure.push_back(entry(v, row, c));
    for (Index c = 0; c < probability_.cols(); ++c) {
      auto part = view(v).segment(c * rows, rows).array();
      part = view(weight_).array() * probability_.col(c) * (part - mean) +
             kNullSpaceRidge * view(diagonal_bound()).segment(c * rows, rows).array() * part;
    }
    for (Index s = 0; s < length(sure_); ++s)
      v[sure_[s].first + sure_[s].second * rows] = of_sure[s];
  }

 private:
  // One entry of the product, from the differences between the classes.
  double entry(const Vector<double>& v, Index row, Index of_class) const {
    const Index rows = probability_.rows();
    const Index own = row + of_class * rows;
    double lead = 0;
    for (Index c = 0; c < probability_.cols(); ++c) {
      lead += probability_(row, c) * (v[own] - v[row + c * rows]);
    }
    return weight_[row] * probability_(row, of_class) * lead +
           kNullSpaceRidge * diagonal_bound()[own] * v[own];
  }

  Eigen::ArrayXXd probability_;
  Sure sure_;
  const Vector<double>& weight_;
};

class Multinomial final : public Loss {
 public:
  // `y` has the class of each row, from 0.
  Multinomial(const Kernels& kernels, Indices y, Index classes, Vector<double> weight)
      : Loss({classes, /*is_quadratic=*/false, /*ignores_class_shift=*/true}),
        kernels_(*kernels.descent),
        y_(std::move(y)),
        weight_(std::move(weight)) {}

  double evaluate(const Vector<double>& predictor, Vector<double>& residual) const override {
    const Index rows = length(y_);
    const Eigen::VectorXd minus_weight = -view(weight_);
    Tops tops(rows);
    const double loss = -softmax(predictor, minus_weight.data(), residual.data(), tops);
    for (Index i = 0; i < rows; ++i) {
      const Index own = i + y_[i] * rows;
      residual[own] =
          tops.gap[i] == 0 ? -residual[own] * tops.odds_against[i] : weight_[i] + residual[own];
    }
    return loss;
  }

  std::unique_ptr<Curvature> curvature(const Vector<double>& predictor) const override {
    const Index rows = length(y_);
    constexpr double kSureOdds = 1e-6;  // the other rows keep ten digits
    MultinomialCurvature::Sure sure;
    Vector<double> bound(predictor.size());
    Eigen::ArrayXXd probability(rows, classes());
    Tops tops(rows);
    softmax(predictor, Vector<double>(rows, 1).data(), probability.data(), tops);
    for (Index c = 0; c < classes(); ++c) {
      for (Index i = 0; i < rows; ++i) {
        const double p = probability(i, c);
        const bool is_top = 2 * p > 1;
        if (is_top && tops.odds_against[i] < kSureOdds) sure.emplace_back(i, c);
        const double complement = is_top ? p * tops.odds_against[i] : 1 - p;
        bound[i + c * rows] = 2 * weight_[i] * std::max(p * complement, kLeastCurvature);
        probability(i, c) = std::max(p, kLeastCurvature);
      }
    }
    return std::make_unique<MultinomialCurvature>(std::move(bound), std::move(probability),
                                                  std::move(sure), weight_);
  }

 private:
  // The likeliest class of each row. Its 1 - p is p times the odds, without cancellation.
  struct Tops {
    explicit Tops(Index rows) : gap(rows), odds_against(rows) {}

    Eigen::VectorXd gap;  // its predictor less that of the row's own class
    Eigen::VectorXd odds_against;
  };

  double softmax(const Vector<double>& predictor, const double* weight, double* out,
                 Tops& tops) const {
    return kernels_.softmax({length(y_), nullptr, weight, predictor.data()}, y_.data(), classes(),
                            out, tops.gap.data(), tops.odds_against.data());
  }

  const DescentKernels& kernels_;
  Indices y_;
  Vector<double> weight_;
};

// A row may be shared among the classes. Its loss is that of its largest class, plus a term that is
// linear in the predictors, less the entropy of the shares.
class SharedMultinomial final : public Loss {
 public:
  SharedMultinomial(const Kernels& kernels, const Eigen::ArrayXXd& shares, Vector<double> weight)
      : Loss({shares.cols(), /*is_quadratic=*/false, /*ignores_class_shift=*/true}),
        largest_(largest_classes(shares)),
        others_(shares.colwise() * view(weight).array()),
        entropy_(-(shares > 0).select(others_ * shares.log(), 0).sum()),
        of_largest_(kernels, largest_, shares.cols(), std::move(weight)) {
    for (Index i = 0; i < others_.rows(); ++i) others_(i, largest_[i]) = 0;
  }

  double evaluate(const Vector<double>& predictor, Vector<double>& residual) const override {
    const Index rows = others_.rows();
    const double loss = of_largest_.evaluate(predictor, residual);
    Eigen::VectorXd linear = Eigen::VectorXd::Zero(rows);
    for (Index c = 0; c < classes(); ++c) {
      for (Index i = 0; i < rows; ++i) {
        if (others_(i, c) == 0) continue;
        const Index top = i + largest_[i] * rows;
        linear[i] += others_(i, c) * (predictor[top] - predictor[i + c * rows]);
        residual[i + c * rows] += others_(i, c);
        residual[top] -= others_(i, c);
      }
    }
    return std::max(loss + linear.sum() - entropy_, 0.0);
  }

  std::unique_ptr<Curvature> curvature(const Vector<double>& predictor) const override {
    return of_largest_.curvature(predictor);
  }

 private:
  static Indices largest_classes(const Eigen::ArrayXXd& shares) {
    Indices largest(shares.rows());
    for (Index i = 0; i < shares.rows(); ++i) shares.row(i).maxCoeff(&largest[i]);
    return largest;
  }

  Indices largest_;
  Eigen::ArrayXXd others_;  // the weighted shares of the other classes
  double entropy_;
  Multinomial of_largest_;
};

}  // namespace l1path
