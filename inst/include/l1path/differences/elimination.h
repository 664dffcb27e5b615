// A change of variables x = T c in which the independent rows of D x are coordinates. The other
// coordinates are free, and their columns of T span the null space of D.
//
// This is Gauss-Jordan elimination with partial pivoting, a row of D at a time. Each free
// coordinate is one component of x. Pivoting keeps those far apart along a chain, so that the
// columns of T interpolate between them; from one end they would be truncated powers, and nearly
// dependent. For a graph, T holds only 0, 1 and -1, and nothing is rounded.
#pragma once

#include <utility>

#include "l1path/core/context.h"
#include "l1path/core/view.h"

namespace l1path {

class Elimination {
 public:
  // `size` has the norm of each column of K. A large column tends to stay free, so that it does not
  // swamp the other columns of K T.
  Elimination(const Context& context, Vector<double> size)
      : context_(context),
        size_(std::move(size)),
        transposed_(Eigen::MatrixXd::Identity(length(size_), length(size_))),
        is_free_(size_.size(), 1),
        entries_(size_.size(), 1) {}

  // T', so that a row of T is contiguous.
  const Eigen::MatrixXd& transposed() const { return transposed_; }

  // The coordinate that the row becomes, or -1 if it depends on the earlier rows.
  int take(const SparseVector<double>& row) {
    context_.poll();
    Eigen::VectorXd image = in_coordinates(row);
    int pivot = -1;
    for (int k = 0; k < image.size(); ++k) {
      if (is_free_[k] != 0 && image[k] != 0 && (pivot < 0 || is_better(image, k, pivot))) pivot = k;
    }
    if (pivot >= 0) exchange(pivot, std::move(image));
    return pivot;
  }

  // row' T, with zeros where its terms cancel to rounding.
  Eigen::VectorXd in_coordinates(const SparseVector<double>& row) const {
    Eigen::VectorXd image = Eigen::VectorXd::Zero(transposed_.rows());
    Eigen::VectorXd terms = image;
    for (Index t = 0; t < length(row.index); ++t) {
      image += row.value[t] * transposed_.col(row.index[t]);
      terms += std::fabs(row.value[t]) * transposed_.col(row.index[t]).cwiseAbs();
    }
    return (image.array().abs() > kCancelled * terms.array()).select(image, 0);
  }

 private:
  // A sum this small beside its terms is zero. The rounding of all earlier rows is in those terms.
  static constexpr double kCancelled = 1e-11;

  // Among equal pivots, the column with fewer entries is less work.
  bool is_better(const Eigen::VectorXd& image, int k, int other) const {
    const double gain = std::fabs(image[k]) * size_[other] - std::fabs(image[other]) * size_[k];
    return gain > 0 || (gain == 0 && entries_[k] <= entries_[other]);
  }

  void exchange(int pivot, Eigen::VectorXd image) {
    const double divisor = std::exchange(image[pivot], 0);
    const SparseVector<double> others =
        nonzeros(Vector<double>(image.data(), image.data() + image.size()));
    for (Index j = 0; j < transposed_.cols(); ++j) {
      if (transposed_(pivot, j) == 0) continue;
      const double factor = transposed_(pivot, j) /= divisor;
      for (Index t = 0; t < length(others.index); ++t) {
        double& entry = transposed_(others.index[t], j);
        entry = difference(entry, factor * others.value[t]);
      }
    }
    for (const int k : others.index) entries_[k] += is_free_[k] != 0 ? entries_[pivot] : 0;
    is_free_[pivot] = 0;
  }

  const Context& context_;
  Vector<double> size_;
  Eigen::MatrixXd transposed_;
  std::vector<char> is_free_;
  Vector<double> entries_;  // a bound on the non-zeros in each free column of T
};

}  // namespace l1path
