// About 32 digits, as the unevaluated sum of two doubles (Dekker 1971).
#pragma once

#include <cmath>
#include <limits>

namespace l1path {

class DoubleDouble {
 public:
  DoubleDouble() = default;
  DoubleDouble(double value) : high_(value) {}
  explicit operator double() const { return high_; }

  friend DoubleDouble operator-(DoubleDouble a) { return {-a.high_, -a.low_}; }
  friend DoubleDouble operator-(DoubleDouble a, DoubleDouble b) { return a + -b; }

  friend DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
    const DoubleDouble sum = exact_sum(a.high_, b.high_);
    return normalized(sum.high_, sum.low_ + (a.low_ + b.low_));
  }

  friend DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
    const DoubleDouble product = exact_product(a.high_, b.high_);
    return normalized(product.high_, product.low_ + (a.high_ * b.low_ + a.low_ * b.high_));
  }

  friend DoubleDouble operator/(DoubleDouble a, DoubleDouble b) {
    const double first = a.high_ / b.high_;
    return normalized(first, (a - b * first).high_ / b.high_);
  }

  friend bool operator<(DoubleDouble a, DoubleDouble b) { return (a - b).high_ < 0; }

  DoubleDouble& operator+=(DoubleDouble b) { return *this = *this + b; }
  DoubleDouble& operator-=(DoubleDouble b) { return *this = *this - b; }

 private:
  DoubleDouble(double high, double low) : high_(high), low_(low) {}

  static DoubleDouble normalized(double large, double small) {
    const double sum = large + small;
    return {sum, small - (sum - large)};
  }

  static DoubleDouble exact_sum(double a, double b) {
    const double sum = a + b;
    const double from_b = sum - a;
    return {sum, (a - (sum - from_b)) + (b - from_b)};
  }

  // A compiler that may fuse a product with a sum would spoil the halves, but then fma() is fast.
  static DoubleDouble exact_product(double a, double b) {
    const double product = a * b;
#if defined(FP_FAST_FMA) || defined(__FMA__) || defined(__aarch64__)
    return {product, std::fma(a, b, -product)};
#else
    const auto halves = [](double value) {
      const double spread = 134217729.0 * value;  // 2^27 + 1
      const double high = spread - (spread - value);
      return DoubleDouble(high, value - high);
    };
    const DoubleDouble p = halves(a);
    const DoubleDouble q = halves(b);
    return {product, ((p.high_ * q.high_ - product) + p.high_ * q.low_ + p.low_ * q.high_) +
                         p.low_ * q.low_};
#endif
  }

  double high_ = 0;
  double low_ = 0;
};

// The relative error of one operation.
template <class Real>
inline constexpr double kRounding = std::numeric_limits<double>::epsilon();
template <>
inline constexpr double kRounding<DoubleDouble> = kRounding<double>* kRounding<double>;

template <class Real>
double rounded(const Real& value) {
  return static_cast<double>(value);
}

}  // namespace l1path
