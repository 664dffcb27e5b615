// The best trend with given knots and signs, and its dual. The penalty is then linear, so this is a
// banded system in B-splines. It is made from the pieces' sums, at a cost that n does not enter.
#pragma once

#include "l1path/trend/spline_basis.h"

namespace l1path {

template <class Real, int K>
class SplineFit {
 public:
  using Pieces = Vector<TrendPiece<Real, K>>;
  using Row = Newton<Real, K>;

  explicit SplineFit(const TrendSeries<Real, K>& series) : series_(series) {}

  // False if the system is too close to singular for this arithmetic.
  bool solve(const Pieces& pieces, double lambda) {
    lambda_ = lambda;
    basis_.build(series_, pieces);
    assemble(pieces);
    if (!factorize()) return false;
    polynomials_.assign(pieces.size(), Row{});
    gradients_.resize(pieces.size());
    for (Index a = 0; a < length(pieces); ++a) set_gradient(pieces, a, pieces[a].moment);
    step(pieces);
    return true;
  }

  // A step of iterative refinement, with residuals from the data. Gives the root mean square of its
  // move, relative to the spread of y.
  double refine(const Pieces& pieces) {
    double weight = 0;
    double rss = 0;
    double largest = 0;
    for (Index a = 0; a < length(pieces); ++a) {
      const int start = pieces[a].start;
      const int last = end(pieces, a);
      Row moment{};
      for (int i = start; i < last; ++i) {
        const Row phi = series_.basis(start, series_.x[i]);
        const Real residual = series_.y[i] - inner(phi, polynomials_[a]);
        const Real weighted = residual * series_.w[i];
        rss += rounded(weighted) * rounded(residual);
        largest = std::max(largest, std::fabs(rounded(residual)));
#pragma GCC unroll 4
        for (int q = 0; q <= K; ++q) moment[q] += weighted * phi[q];
      }
      set_gradient(pieces, a, moment);
      weight += rounded(pieces[a].gram[0][0]);
    }
    rss_ = rss;
    largest_residual_ = largest;
    const double moved = step(pieces);
    return moved == 0 ? 0 : std::sqrt(moved / weight) / series_.spread;
  }

  // At the last refinement.
  double rss() const { return rss_; }
  double largest_residual() const { return largest_residual_; }

  const Row& polynomial(Index piece) const { return polynomials_[piece]; }

  // At the knot that starts a piece.
  double jump(Index piece) const {
    return rounded(polynomials_[piece][K] - polynomials_[piece - 1][K]);
  }

  // The jump that rounding the B-splines' coefficients could make.
  double jump_noise(Index piece) const {
    double sum = 0;
    for (const Index a : {piece - 1, piece}) {
      for (const Row& spline : basis_.on(a)) sum += std::fabs(rounded(spline[K]));
    }
    return 4 * kRounding<Real> * series_.spread * sum;
  }

  // Fills u, and gives each piece the amount by which its sums miss the value at its far knot.
  //
  // Let p_i be the sum of w r phi over the points from i on, in the basis at i. Then u_j is the
  // last entry of p_{j+1}. Sums from one end of the data would magnify rounding by n^(K + 1), so
  // each piece starts afresh, from the p that its own B-splines imply.
  void dual(const Pieces& pieces, Vector<double>& u, Vector<double>& misses) {
    u.resize(series_.count() - K);
    misses.assign(pieces.size(), 0);
    work_.assign(pieces.size() + K, 0);
    for (Index a = length(pieces) - 1; a >= 0; --a) {
      Row products;
      for (int b = 0; b <= K; ++b)
        products[b] = work_[a + b] += inner(basis_.on(a)[b], gradients_[a]);
      const int last = std::min(end(pieces, a), series_.count() - K);
      const double known = lambda_ * next_sign(pieces, a);
      if (last - pieces[a].start > 1) {
        Row p = basis_.unmix(a, products);
        p[K] = lambda_ * pieces[a].sign;
        sum_along(polynomials_[a], p, pieces[a].start, last, u.data());
        misses[a] = worse(0, std::fabs(u[last - 1] - known));
      }
      u[last - 1] = known;
    }
  }

  int end(const Pieces& pieces, Index a) const {
    return a + 1 < length(pieces) ? pieces[a + 1].start : series_.count();
  }

 private:
  static int next_sign(const Pieces& pieces, Index a) {
    return a + 1 < length(pieces) ? pieces[a + 1].sign : 0;
  }

  // The penalty is summed by parts, so that it is exactly zero between knots of one sign.
  void set_gradient(const Pieces& pieces, Index a, const Row& moment) {
    gradients_[a] = moment;
    gradients_[a][K] -= lambda_ * (pieces[a].sign - next_sign(pieces, a));
  }

  void assemble(const Pieces& pieces) {
    band_.assign(pieces.size() + K, Row{});
    magnitudes_.assign(pieces.size() + K, 0);
    for (Index a = 0; a < length(pieces); ++a) {
      const NewtonMatrix<Real, K>& splines = basis_.on(a);
#pragma GCC unroll 4
      for (int b = 0; b <= K; ++b) {
        Row image;
        double magnitude = 0;
#pragma GCC unroll 4
        for (int q = 0; q <= K; ++q) {
          image[q] = inner(pieces[a].gram[q], splines[b]);
          magnitude +=
              rounded(pieces[a].gram[q][q]) * rounded(splines[b][q]) * rounded(splines[b][q]);
        }
        magnitudes_[a + b] += magnitude;
#pragma GCC unroll 4
        for (int c = b; c <= K; ++c) band_[a + b][c - b] += inner(image, splines[c]);
      }
    }
  }

  // L D L' in place, with 1 / D on the diagonal. The band gets K more rows, to spare the loops a
  // test.
  bool factorize() {
    constexpr double kLeastPivot = 1e5 * kRounding<Real>;
    const Index size = length(band_);
    band_.resize(size + K);
    for (Index b = 0; b < size; ++b) {
      const Row row = band_[b];
      if (!(rounded(row[0]) > kLeastPivot * magnitudes_[b])) return false;
      const Real inverse = band_[b][0] = Real(1) / row[0];
#pragma GCC unroll 4
      for (int i = 1; i <= K; ++i) {
        const Real factor = band_[b][i] = row[i] * inverse;
#pragma GCC unroll 4
        for (int j = i; j <= K; ++j) band_[b + i][j - i] -= factor * row[j];
      }
    }
    return true;
  }

  // Newton's step from the gradients. Gives the weighted sum of the squares of its move.
  double step(const Pieces& pieces) {
    const Index count = length(pieces);
    work_.assign(count + 2 * K, 0);
    for (Index a = 0; a < count; ++a) {
#pragma GCC unroll 4
      for (int b = 0; b <= K; ++b) work_[a + b] += inner(basis_.on(a)[b], gradients_[a]);
    }
    const double moved = substitute(count + K);
    for (Index a = 0; a < count; ++a) {
      Row move{};
#pragma GCC unroll 4
      for (int b = 0; b <= K; ++b) {
#pragma GCC unroll 4
        for (int q = 0; q <= K; ++q) move[q] += basis_.on(a)[b][q] * work_[a + b];
      }
#pragma GCC unroll 4
      for (int q = 0; q <= K; ++q) {
        polynomials_[a][q] += move[q];
        gradients_[a][q] -= inner(pieces[a].gram[q], move);
      }
    }
    return moved;
  }

  double substitute(Index size) {
    double moved = 0;
    for (Index b = 0; b < size; ++b) {
      const Real entry = work_[b];
#pragma GCC unroll 4
      for (int i = 1; i <= K; ++i) work_[b + i] -= band_[b][i] * entry;
      work_[b] = entry * band_[b][0];
      moved += rounded(entry) * rounded(work_[b]);
    }
    for (Index b = size - 1; b >= 0; --b) {
      Real entry = work_[b];
#pragma GCC unroll 4
      for (int i = K; i >= 1; --i) entry -= band_[b][i] * work_[b + i];
      work_[b] = entry;
    }
    return moved;
  }

  // The change in u is summed apart from its start, which would swamp it.
  void sum_along(const Row polynomial, Row p, int start, int last, double* u) const {
    const double* x = series_.x;
    const double first = rounded(p[K]);
    p[K] = 0;
    for (int i = start; i < last; ++i) {
      p[0] -= (series_.y[i] - series_.value(polynomial, start, x[i])) * series_.w[i];
#pragma GCC unroll 4
      for (int q = 1; q <= K; ++q) p[q] -= (Real(x[i + q]) - x[i]) * p[q - 1];
      u[i] = first + rounded(p[K]);
    }
  }

  const TrendSeries<Real, K>& series_;
  double lambda_ = 0;
  double rss_ = 0;
  double largest_residual_ = 0;
  SplineBasis<Real, K> basis_;
  Vector<Row> band_;           // row b has the entries from (b, b) to (b, b + K)
  Vector<double> magnitudes_;  // of the terms that were summed to its diagonal
  Vector<Row> polynomials_;
  Vector<Row> gradients_;  // minus the objective's, in each piece's coefficients
  Vector<Real> work_;      // one for each B-spline
};

}  // namespace l1path
