// The polynomial pieces of a trend of degree K, each with a summary of its data.
//
// A piece that starts at point s is written in Newton's basis there, phi_q(t) = (t - x_s) ...
// (t - x_{s+q-1}), so its coefficients are the divided differences f[x_s, ..., x_{s+q}]. At a knot
// only the last of them jumps. No phi_q is negative at a later point, so the sums here never
// cancel.
#pragma once

#include <array>

#include "l1path/trend/double_double.h"
#include "l1path/trend/trend_point.h"

namespace l1path {

template <class Real, int K>
using Newton = std::array<Real, K + 1>;
template <class Real, int K>
using NewtonMatrix = std::array<Newton<Real, K>, K + 1>;

template <class Real, int K>
struct TrendPiece {
  int start = 0;                 // its first point; row start - 1 of D is its knot
  int sign = 0;                  // of the jump at that knot; 0 for the first piece
  double size = 0;               // of that jump
  NewtonMatrix<Real, K> gram{};  // sum(w phi phi')
  Newton<Real, K> moment{};      // sum(w y phi)
};

template <class Real, int K>
struct TrendSeries {
  using Piece = TrendPiece<Real, K>;

  const double* x;  // rising, and then K more copies of the last
  const double* w;
  Vector<Real> y;
  double spread;  // the largest |y|

  int count() const { return static_cast<int>(y.size()); }

  Newton<Real, K> basis(int start, double t) const {
    Newton<Real, K> phi;
    phi[0] = 1;
#pragma GCC unroll 4
    for (int q = 0; q < K; ++q) phi[q + 1] = phi[q] * (Real(t) - x[start + q]);
    return phi;
  }

  Real value(const Newton<Real, K>& polynomial, int start, double t) const {
    Real sum = polynomial[K];
#pragma GCC unroll 4
    for (int q = K - 1; q >= 0; --q) sum = sum * (Real(t) - x[start + q]) + polynomial[q];
    return sum;
  }

  // T takes a polynomial's coefficients at one point to those at a later one, by Leibniz's rule.
  NewtonMatrix<Real, K> shift(int from, int to) const {
    NewtonMatrix<Real, K> T{};
    T[0] = basis(from, x[to]);
#pragma GCC unroll 4
    for (int p = 1; p <= K; ++p) {
      T[p][p] = 1;
#pragma GCC unroll 4
      for (int q = p + 1; q <= K; ++q) {
        T[p][q] = T[p][q - 1] * (Real(x[to + p]) - x[from + q - 1]) + T[p - 1][q - 1];
      }
    }
    return T;
  }

  // Sums the points from the piece's start up to `end`.
  void summarize(Piece& piece, int end) const {
    NewtonMatrix<Real, K> gram{};
    Newton<Real, K> moment{};
    for (int i = piece.start; i < end; ++i) {
      const Newton<Real, K> phi = basis(piece.start, x[i]);
#pragma GCC unroll 4
      for (int p = 0; p <= K; ++p) {
        const Real weighted = phi[p] * w[i];
        moment[p] += weighted * y[i];
#pragma GCC unroll 4
        for (int q = 0; q <= p; ++q) gram[p][q] += weighted * phi[q];
      }
    }
    for (int p = 0; p <= K; ++p) {
      for (int q = 0; q <= p; ++q) piece.gram[p][q] = piece.gram[q][p] = gram[p][q];
    }
    piece.moment = moment;
  }

  // Gives the points of the next piece to this one.
  void merge(Piece& piece, const Piece& next) const {
    const NewtonMatrix<Real, K> T = shift(piece.start, next.start);
    for (int q = 0; q <= K; ++q) {
      Newton<Real, K> column{};
      for (int r = 0; r <= q; ++r) {
        piece.moment[q] += T[r][q] * next.moment[r];
        for (int p = 0; p <= K; ++p) column[p] += next.gram[p][r] * T[r][q];
      }
      for (int p = 0; p <= K; ++p) {
        for (int r = 0; r <= p; ++r) piece.gram[p][q] += T[r][p] * column[r];
      }
    }
  }
};

template <class Real, std::size_t Size>
Real inner(const std::array<Real, Size>& a, const std::array<Real, Size>& b) {
  Real sum = a[0] * b[0];
#pragma GCC unroll 4
  for (std::size_t q = 1; q < Size; ++q) sum += a[q] * b[q];
  return sum;
}

}  // namespace l1path
