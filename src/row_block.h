// Products of some rows of a stored K with many vectors at once. A vector has an entry for each
// column and then one for the intercept.
#pragma once

#include "l1path/core/descent_kernels.h"
#include "l1path/problem/dense_operator.h"

class RowBlock {
 public:
  using Index = l1path::Index;
  using Vectors = Eigen::Ref<const Eigen::MatrixXd>;

  // Dense rows are copied, so that they stay in the cache between two products. Sparse columns
  // cannot be cut, so their block is the whole of K.
  RowBlock(const l1path::Context& context, const l1path::FloatOperator& K)
      : context_(context), K_(K), is_dense_(K.storage() == l1path::Storage::dense) {}

  // Returns whether there was a further block.
  bool advance() {
    constexpr Index kRows = 1000;  // an odd number of cache lines, so columns spread over the sets
    constexpr Index kFewestRows = 64;
    constexpr Index kMostEntries = Index{1} << 22;
    first_ += rows_;
    rows_ = K_.rows() - first_;
    if (!is_dense_ || rows_ == 0) return rows_ > 0;
    rows_ = std::min(rows_, std::clamp(kMostEntries / K_.cols(), kFewestRows, kRows));
    copy_.resize(rows_, K_.cols() + 1);
    for (Index j = 0; j < K_.cols(); ++j) {
      const l1path::StoredColumn column = K_.stored(j);
      copy_.col(j) = Eigen::Map<const Eigen::ArrayXd>(column.value + first_, rows_) - column.shift;
    }
    copy_.col(K_.cols()).setOnes();
    return true;
  }

  Index first() const { return first_; }
  Index rows() const { return rows_; }
  // How many points to take at once. It is even.
  Index width() const { return is_dense_ ? 15 * l1path::kPanelWidth : l1path::kLaneCount; }

  Eigen::MatrixXd images(const Vectors& X) const {
    return is_dense_ ? dense_images(X) : sparse_images(X);
  }

  // The transposed product, with a column for each of E.
  Eigen::MatrixXd dots(const Eigen::MatrixXd& E) const {
    if (!is_dense_) return sparse_dots(E);
    return dense().dots_each(l1path::all_indices(copy_.cols()), E).transpose();
  }

 private:
  using Lanes = l1path::Lanes<double>;

  l1path::DenseOperator dense() const { return {context_, copy_.data(), rows_, copy_.cols()}; }

  Eigen::MatrixXd dense_images(const Vectors& X) const {
    constexpr Index kWidth = l1path::kPanelWidth;
    Eigen::MatrixXd out = Eigen::MatrixXd::Zero(rows_, l1path::panel_count(X.cols()) * kWidth);
    const auto work = static_cast<double>(rows_ * X.size());
    context_.for_uneven_pieces(X.cols(), kWidth, work, [&](Index first, Index last) {
      for (Index t = first; t < last; t += kWidth) {
        mix(X.middleCols(t, std::min(kWidth, last - t)), &out(0, t));
      }
    });
    out.conservativeResize(Eigen::NoChange, X.cols());
    return out;
  }

  // Up to a panel of vectors, on the columns that any of them uses.
  void mix(const Vectors& X, double* out) const {
    constexpr Index kColumnsAtOnce = 32;  // as many as a prefetcher follows
    l1path::Indices used;
    l1path::Vector<double> panel;
    for (int j = 0; j < X.rows(); ++j) {
      if (X.row(j).isZero(0)) continue;
      used.push_back(j);
      for (Index t = 0; t < l1path::kPanelWidth; ++t) panel.push_back(t < X.cols() ? X(j, t) : 0);
    }
    const l1path::Columns columns{copy_.data(), rows_, rows_, l1path::length(used), used.data()};
    for (Index c = 0; c < columns.count; c += kColumnsAtOnce) {
      context_.kernels->mix(columns.slice(c, std::min(columns.count, c + kColumnsAtOnce)),
                            &panel[c * l1path::kPanelWidth], out, rows_);
    }
  }

  Eigen::MatrixXd sparse_images(const Vectors& X) const {
    Eigen::MatrixXd out(rows_, X.cols());
    for (Index t = 0; t < X.cols(); t += l1path::kLaneCount) {
      const Index count = std::min(l1path::kLaneCount, X.cols() - t);
      std::vector<Lanes> sums(rows_);
      Eigen::RowVectorXd level = X.row(K_.cols()).segment(t, count);
      for (Index j = 0; j < K_.cols(); ++j) {
        if (X.row(j).segment(t, count).isZero(0)) continue;
        const l1path::StoredColumn column = K_.stored(j);
        Lanes x{};
        for (Index lane = 0; lane < count; ++lane) x[lane] = X(j, t + lane);
        context_.kernels->descent->scatter(column.entries(), x, sums.data());
        level -= column.shift * X.row(j).segment(t, count);
      }
      for (Index i = 0; i < rows_; ++i) {
        for (Index lane = 0; lane < count; ++lane) out(i, t + lane) = sums[i][lane] + level[lane];
      }
    }
    return out;
  }

  Eigen::MatrixXd sparse_dots(const Eigen::MatrixXd& E) const {
    Eigen::MatrixXd out(K_.cols() + 1, E.cols());
    out.row(K_.cols()) = E.colwise().sum();
    for (Index t = 0; t < E.cols(); t += l1path::kLaneCount) {
      const Index count = std::min(l1path::kLaneCount, E.cols() - t);
      std::vector<Lanes> entries(rows_);
      Lanes totals{};
      for (Index lane = 0; lane < count; ++lane) totals[lane] = out(K_.cols(), t + lane);
      for (Index i = 0; i < rows_; ++i) {
        for (Index lane = 0; lane < count; ++lane) entries[i][lane] = E(i, t + lane);
      }
      for (Index j = 0; j < K_.cols(); ++j) {
        const l1path::StoredColumn column = K_.stored(j);
        Lanes x{};
        context_.kernels->descent->gather(column.entries(), entries.data(), column.shift, totals,
                                          x);
        for (Index lane = 0; lane < count; ++lane) out(j, t + lane) = x[lane];
      }
    }
    return out;
  }

  const l1path::Context& context_;
  const l1path::FloatOperator& K_;
  bool is_dense_;
  Index first_ = 0;
  Index rows_ = 0;
  Eigen::MatrixXd copy_;
};
