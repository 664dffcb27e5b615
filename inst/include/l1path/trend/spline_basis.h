// Discrete B-splines (Tibshirani 2020): a basis of the trends with given knots, whose members lie
// between 0 and 1, sum to 1, and each cover K + 1 pieces. Piece a meets those from a to a + K.
//
// Those of degree 0 are the pieces' indicators, and stand for the K-th divided differences. Summing
// one undoes a difference, and gives a curve C_b that rises from 0 to its mass. Those of the next
// degree are C_{b-1} / mass_{b-1} - C_b / mass_b. This holds for any spacing of x.
#pragma once

#include "l1path/trend/pieces.h"

namespace l1path {

template <class Real, int K>
class SplineBasis {
 public:
  using Pieces = Vector<TrendPiece<Real, K>>;
  using Row = Newton<Real, K>;

  void build(const TrendSeries<Real, K>& series, const Pieces& pieces) {
    const Index count = length(pieces);
    local_.resize(count);
    for (Index a = 0; a < count; ++a) {
      local_[a].splines = {};
      local_[a].splines[0][K] = 1;
      local_[a].shift = a + 1 < count ? series.shift(pieces[a].start, pieces[a + 1].start)
                                      : shift_to_end(series, pieces[a].start);
    }
    raise<0>();
  }

  // The coefficients in Newton's basis of each B-spline on a piece.
  const NewtonMatrix<Real, K>& on(Index piece) const { return local_[piece].splines; }

  // The first K entries of the p with on(piece) p = products, by undoing a degree at a time.
  Row unmix(Index piece, Row products) const {
    Row p{};
    for (int degree = K - 1; degree >= 0; --degree) {
      Row tail{};
      Real sum = 0;
      for (int b = degree; b >= 0; --b) tail[b] = sum += products[b + 1];
      sum += products[0];
      p[K - 1 - degree] = sum;
      for (int b = 0; b <= degree; ++b) {
        products[b] = mass_[degree][piece + b] * tail[b] - local_[piece].before[degree][b] * sum;
      }
    }
    return p;
  }

 private:
  struct Local {
    NewtonMatrix<Real, K> splines;
    NewtonMatrix<Real, K> shift;                // to the next piece
    std::array<std::array<Real, K>, K> before;  // C_b at the start, for each degree
  };

  // Each row ends at the last divided difference of its order.
  static NewtonMatrix<Real, K> shift_to_end(const TrendSeries<Real, K>& series, int start) {
    NewtonMatrix<Real, K> T{};
    for (int q = 0; q < K; ++q) T[q] = series.shift(start, series.count() - 1 - q)[q];
    return T;
  }

  template <int Degree>
  void raise() {
    if constexpr (Degree < K) {
      weigh<Degree>();
      for (Index a = 0; a < length(local_); ++a) combine<Degree>(local_[a], &inverse_[a]);
      raise<Degree + 1>();
    }
  }

  template <int Degree>
  void weigh() {
    constexpr int kOrder = K - Degree;  // of the differences that this degree stands for
    Vector<Real>& mass = mass_[Degree];
    mass.assign(length(local_) + Degree, 0);
    for (Index a = 0; a < length(local_); ++a) {
      Local& local = local_[a];
#pragma GCC unroll 4
      for (int b = 0; b <= Degree; ++b) {
        Real sum = local.before[Degree][b] = mass[a + b];
#pragma GCC unroll 4
        for (int q = kOrder; q <= K; ++q) sum += local.shift[kOrder - 1][q] * local.splines[b][q];
        mass[a + b] = sum;
      }
    }
    inverse_.resize(mass.size());
    for (Index b = 0; b < length(mass); ++b) inverse_[b] = Real(1) / mass[b];
  }

  template <int Degree>
  static void combine(Local& local, const Real* inverse) {
    constexpr int kOrder = K - Degree - 1;
    Row earlier{};
    earlier[kOrder] = 1;
#pragma GCC unroll 4
    for (int b = 0; b <= Degree; ++b) {
      local.splines[b][kOrder] = local.before[Degree][b];
#pragma GCC unroll 4
      for (int q = kOrder; q <= K; ++q) {
        const Real rising = local.splines[b][q] * inverse[b];
        local.splines[b][q] = earlier[q] - rising;
        earlier[q] = rising;
      }
    }
    local.splines[Degree + 1] = earlier;
  }

  Vector<Local> local_;
  std::array<Vector<Real>, K> mass_;  // for each degree
  Vector<Real> inverse_;              // of the masses of the degree in hand
};

}  // namespace l1path
