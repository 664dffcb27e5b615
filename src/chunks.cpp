// What a pass does with one chunk of rows. `points` is a matrix with a column a point, which has
// all unknowns in the descent's order.
#include <cstdint>

#include "host.h"
#include "losses.h"
#include "operators.h"
#include "row_block.h"

using namespace l1path;
using Rcpp::Named;

namespace {

// The loss is a sum over the rows, so it goes block by block with the products. R's function
// `rows_between` gives the `loss` and `offset` of a block.
class BlockLoss {
 public:
  BlockLoss(const Context& context, const Rcpp::List& problem, const RowBlock& block) {
    const Rcpp::Function rows_between = problem["rows_between"];
    const Rcpp::List given = rows_between(static_cast<int>(block.first() + 1),
                                          static_cast<int>(block.first() + block.rows()));
    loss_ = read_loss(*context.kernels, given["loss"]);
    offset_ = read_vector<double>(given["offset"]);
    predictor_.resize(block.rows() * loss_->classes());
    residual_.resize(predictor_.size());
    offset_.resize(predictor_.size());
  }

  // It turns the image of one point, in all classes, into its residual.
  double evaluate(Eigen::MatrixXd& images, Index point) {
    Eigen::Map<Eigen::VectorXd> own(images.data() + point * length(predictor_), length(predictor_));
    view(predictor_) = own + view(offset_);
    const double loss = loss_->evaluate(predictor_, residual_);
    own = view(residual_);
    return loss;
  }

  // As of the last point.
  const Vector<double>& predictor() const { return predictor_; }
  const Vector<double>& residual() const { return residual_; }

 private:
  Vector<double> offset_;
  std::unique_ptr<Loss> loss_;
  Vector<double> predictor_;
  Vector<double> residual_;
};

// visit(block, its loss, the first of some points, their count, their images)
template <class Visit>
void for_images(const Rcpp::List& problem, const Rcpp::NumericMatrix& points,
                const Rcpp::List& options, const Visit& visit) {
  const Host host(options);
  const auto K = float_operator(host.context(), problem["design"]);
  const Index classes = points.nrow() / (K->cols() + 1);
  const Eigen::MatrixXd X =
      Eigen::Map<const Eigen::MatrixXd>(points.begin(), K->cols() + 1, classes * points.ncol());
  for (RowBlock block(host.context(), *K); block.advance();) {
    BlockLoss loss(host.context(), problem, block);
    for (Index first = 0; first < points.ncol(); first += block.width()) {
      const Index count = std::min(block.width(), points.ncol() - first);
      Eigen::MatrixXd images = block.images(X.middleCols(first * classes, count * classes));
      visit(block, loss, first, count, images);
      host.context().poll();
    }
  }
}

// The last step of SplitMix64 (Steele, Lea and Flood 2014): each bit changes about half of all.
std::uint64_t scrambled(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

}  // namespace

// For each point: half the deviance, minus its gradient, and the sum of the residuals' sizes.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_chunk_sums(const Rcpp::List& problem, const Rcpp::NumericMatrix& points,
                           const Rcpp::List& options) {
  Vector<double> losses(points.ncol());
  Vector<double> sizes(points.ncol());
  Vector<double> descent(points.size());
  for_images(problem, points, options,
             [&](const RowBlock& block, BlockLoss& loss, Index first, Index count, auto& images) {
               for (Index t = 0; t < count; ++t) {
                 losses[first + t] += loss.evaluate(images, t);
                 sizes[first + t] += view(loss.residual()).lpNorm<1>();
               }
               const Eigen::MatrixXd dots = block.dots(images);
               view(descent).segment(first * points.nrow(), dots.size()) +=
                   Eigen::Map<const Eigen::VectorXd>(dots.data(), dots.size());
             });
  return Rcpp::List::create(Named("loss") = losses, Named("size") = sizes,
                            Named("descent") = descent);
}

// The points come in pairs. Along the step between two, a row's curvature is the change in its
// predictor times the fall in its residual. Each row gets the sum of these times the `factors`.
// [[Rcpp::export(rng = false)]]
std::vector<double> core_secant_shares(const Rcpp::List& problem, const Rcpp::NumericMatrix& points,
                                       const std::vector<double>& factors,
                                       const Rcpp::List& options) {
  const Rcpp::List design = problem["design"];
  Vector<double> shares(Rcpp::as<Indices>(design["dim"])[0]);
  for_images(problem, points, options,
             [&](const RowBlock& block, BlockLoss& loss, Index first, Index count, auto& images) {
               for (Index t = 0; t < count; t += 2) {
                 loss.evaluate(images, t);
                 Eigen::ArrayXd step = view(loss.predictor());
                 Eigen::ArrayXd fall = view(loss.residual());
                 loss.evaluate(images, t + 1);
                 step -= view(loss.predictor()).array();
                 fall = (fall - view(loss.residual()).array()) * step * factors[(first + t) / 2];
                 const Eigen::Map<Eigen::MatrixXd> by_class(fall.data(), block.rows(),
                                                            fall.size() / block.rows());
                 view(shares).segment(block.first(), block.rows()) +=
                     by_class.rowwise().sum().cwiseAbs();
               }
             });
  return shares;
}

// The predictors of some vectors, each of one class, without any offset.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_images(const Rcpp::List& design, const Rcpp::NumericMatrix& vectors,
                                const Rcpp::List& options) {
  const Host host(options);
  const auto K = float_operator(host.context(), design);
  Rcpp::NumericMatrix images(static_cast<int>(K->rows()), vectors.ncol());
  Eigen::Map<Eigen::MatrixXd> out(images.begin(), images.nrow(), images.ncol());
  const Eigen::MatrixXd X =
      Eigen::Map<const Eigen::MatrixXd>(vectors.begin(), vectors.nrow(), vectors.ncol());
  for (RowBlock block(host.context(), *K); block.advance();) {
    out.middleRows(block.first(), block.rows()) = block.images(X);
  }
  return images;
}

// For each row, the sum over the columns of its squared entry times the column's factor.
// [[Rcpp::export(rng = false)]]
std::vector<double> core_row_squares(const Rcpp::List& design, const std::vector<double>& factors,
                                     const Rcpp::List& options) {
  const Host host(options);
  const auto K = float_operator(host.context(), design);
  Vector<double> sums(K->rows());
  double of_zeros = 0;
  for (Index j = 0; j < K->cols(); ++j) {
    const auto [row, value, size, shift] = K->stored(j);
    if (row == nullptr) {
      view(sums).head(size).array() +=
          factors[j] * (Eigen::Map<const Eigen::ArrayXd>(value, size) - shift).square();
    }
    for (Index t = 0; t < size && row != nullptr; ++t) {
      sums[row[t]] += factors[j] * value[t] * (value[t] - 2 * shift);
    }
    if (K->storage() == Storage::sparse) of_zeros += factors[j] * shift * shift;
  }
  view(sums).array() += of_zeros;
  return sums;
}

// A hash of the rows of some designs, side by side. Their order and their storage do not count.
// [[Rcpp::export(rng = false)]]
std::string core_fingerprint(const Rcpp::List& designs, const Rcpp::List& options) {
  const Host host(options);
  std::vector<std::uint64_t> of_rows;
  std::uint64_t columns = 0;
  for (Index part = 0; part < designs.size(); ++part) {
    const auto K = float_operator(host.context(), designs[part]);
    of_rows.resize(K->rows());
    for (Index j = 0; j < K->cols(); ++j) {
      const StoredColumn column = K->stored(j);
      const std::uint64_t key = scrambled(++columns) | 1;
      const auto term = [&](Index t) {
        const double value = column.value[t] + 0.0;  // turns -0 into 0, which adds nothing
        std::uint64_t bits = 0;
        std::memcpy(&bits, &value, sizeof bits);
        return (bits ^ (bits >> 32)) * key;
      };
      std::uint64_t* const sums = of_rows.data();
      const Index size = column.size;
      if (column.is_dense()) {
        for (Index t = 0; t < size; ++t) sums[t] += term(t);
      } else {
        for (Index t = 0; t < size; ++t) sums[column.row[t]] += term(t);
      }
    }
  }
  std::uint64_t sum = 0;
  for (const std::uint64_t hash : of_rows) sum += scrambled(hash + columns);
  return std::to_string(sum);
}
