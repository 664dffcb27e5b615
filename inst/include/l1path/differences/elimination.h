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
  // The columns of D must be of like sizes. `size` has the norm of each column of K. A large column
  // tends to stay free, so that it does not swamp the other columns of K T.
  Elimination(const Context& context, Vector<double> size)
      : context_(context),
        size_(std::move(size)),
        transposed_(Eigen::MatrixXd::Identity(length(size_), length(size_))),
        is_free_(size_.size(), 1),
        entries_(size_.size(), 1) {}

  // T', so that a row of T is contiguous.
  const Eigen::MatrixXd& transposed() const { return transposed_; }

  // Sets the coordinate that each of the `chosen` rows becomes, unless it depends on others. A row
  // with a small pivot waits for the next pass, by which time a better one may have made it
  // dependent. That comes near to complete pivoting.
  void take(const std::vector<SparseVector<double>>& rows, Indices chosen, Indices& coordinate) {
    constexpr double kRelaxation = 4;
    for (double least = 0.5; !chosen.empty(); least /= kRelaxation) {
      Indices waiting;
      for (const int i : chosen) {
        context_.poll();
        Eigen::VectorXd image = in_coordinates(rows[i]);
        const int pivot = best_pivot(image, view(rows[i].value).lpNorm<1>());
        if (pivot < 0) continue;
        if (std::fabs(image[pivot]) < least * view(rows[i].value).cwiseAbs().maxCoeff()) {
          waiting.push_back(i);
        } else {
          exchange(coordinate[i] = pivot, std::move(image));
        }
      }
      chosen = std::move(waiting);
    }
  }

  // A row that depends on those taken, as a combination of them.
  Eigen::VectorXd combination(const SparseVector<double>& row) const {
    Eigen::VectorXd image = in_coordinates(row);
    for (Index k = 0; k < image.size(); ++k) image[k] *= 1 - is_free_[k];
    return image;
  }

 private:
  // A sum this small beside its terms is zero. The rounding of all earlier rows is in those terms.
  static constexpr double kCancelled = 1e-11;
  // A row with no larger pivot than this, over its l1 norm, depends on the others.
  static constexpr double kDependent = 1e-9;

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

  // A free column has entries of order one, and its small ones may be nothing but rounding. So a
  // pivot must also stand out beside the `whole` row.
  int best_pivot(const Eigen::VectorXd& image, double whole) const {
    int pivot = -1;
    for (int k = 0; k < image.size(); ++k) {
      if (is_free_[k] == 0 || std::fabs(image[k]) <= kDependent * whole) continue;
      if (pivot < 0 || is_better(image, k, pivot)) pivot = k;
    }
    return pivot;
  }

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
