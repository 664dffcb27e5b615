// L D L' of a symmetric integer matrix modulo a prime. Residues are doubles in [-prime/2, prime/2],
// small enough that a whole dot product is exact, so the SIMD kernels do the work.
#pragma once

#include <array>
#include <cstdint>

#include "l1path/core/buffer.h"
#include "l1path/core/context.h"

namespace l1path {

class ModularFactor {
 public:
  // The largest prime for which size * (prime / 2)^2 stays below 2^52, or an earlier one.
  static unsigned long suitable_prime(Index size, int skip) {
    Integer candidate = std::sqrt(std::ldexp(1.0, 54) / static_cast<double>(size + 16));
    for (;; --candidate) {
      if (mpz_probab_prime_p(candidate.get_mpz_t(), 20) != 0 && skip-- == 0) break;
    }
    return candidate.get_ui();
  }

  ModularFactor(const Context& context, const Vector<Integer>& matrix, Index size,
                unsigned long prime)
      : context_(context), prime_(prime), stride_(padded_stride(size)), rows_(stride_ * size) {
    for (Index i = 0; i < size; ++i) {
      double* row = rows_.data() + i * stride_;
      for (Index j = 0; j <= i; ++j) row[j] = residue(matrix[j + i * size]);
      solve_lower(row, i);
      double pivot = row[i];
      for (Index j = 0; j < i; ++j) {
        const double entry = reduce(row[j] * inverse_pivot_[j]);
        pivot -= entry * row[j];
        row[j] = entry;
      }
      Integer inverse = reduce(pivot);
      if (mpz_invert(inverse.get_mpz_t(), inverse.get_mpz_t(), Integer(prime).get_mpz_t()) == 0)
        break;
      inverse_pivot_.push_back(residue(inverse));
      context.poll();
    }
    is_regular_ = length(inverse_pivot_) == size;
  }

  // False if the prime divides a leading minor.
  bool is_regular() const { return is_regular_; }

  double residue(const Integer& x) const {
    return reduce(static_cast<double>(mpz_fdiv_ui(x.get_mpz_t(), prime_)));
  }

  void solve(Vector<double>& x) const {
    solve_lower(x.data(), length(x));
    for (Index i = 0; i < length(x); ++i) x[i] = reduce(x[i] * inverse_pivot_[i]);
    solve_upper(x.data(), length(x));
  }

 private:
  static constexpr Index kBlock = 8;

  double reduce(double x) const {
    const auto prime = static_cast<double>(prime_);
    const double quotient = x / prime;
    return x - prime * static_cast<double>(std::int64_t(quotient + std::copysign(0.5, quotient)));
  }

  Columns block(Index first, Index last) const {
    return {rows_.data() + first * stride_, stride_, first, last - first};
  }

  void solve_lower(double* x, Index size) const {
    for (Index first = 0; first < size; first += kBlock) {
      const Index last = std::min(size, first + kBlock);
      std::array<double, kBlock> known{};
      context_.kernels->dots(block(first, last), x, known.data());
      for (Index i = first; i < last; ++i) {
        double sum = x[i] - known[i - first];
        for (Index j = first; j < i; ++j) sum -= rows_.data()[j + i * stride_] * x[j];
        x[i] = reduce(sum);
      }
    }
  }

  void solve_upper(double* x, Index size) const {
    for (Index last = size; last > 0; last -= kBlock) {
      const Index first = std::max<Index>(0, last - kBlock);
      std::array<double, kBlock> negated{};
      for (Index i = last - 1; i >= first; --i) {
        x[i] = reduce(x[i]);
        negated[i - first] = -x[i];
        for (Index j = first; j < i; ++j) x[j] -= rows_.data()[j + i * stride_] * x[i];
      }
      context_.kernels->accumulate(block(first, last), negated.data(), x);
    }
  }

  const Context& context_;
  unsigned long prime_;
  Index stride_;
  Buffer rows_;  // of the unit lower triangle L
  Vector<double> inverse_pivot_;
  bool is_regular_ = false;
};

}  // namespace l1path
