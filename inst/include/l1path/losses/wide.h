// A number with the digits of a double and no limit on its range: factor * e^power.
#pragma once

#include <cmath>

namespace l1path {

struct Wide {
  double factor = 0;
  double power = 0;

  explicit operator double() const { return factor == 0 ? 0 : factor * std::exp(power); }

  Wide& operator+=(const Wide& other) {
    if (other.factor == 0) return *this;
    if (factor == 0) return *this = other;
    if (power < other.power) {
      return *this = {other.factor + factor * std::exp(power - other.power), other.power};
    }
    factor += other.factor * std::exp(other.power - power);
    return *this;
  }

  friend Wide operator+(Wide a, const Wide& b) { return a += b; }
  friend Wide operator*(const Wide& a, double b) { return {a.factor * b, a.power}; }
  friend Wide operator*(const Wide& a, const Wide& b) {
    return {a.factor * b.factor, a.power + b.power};
  }
  friend Wide operator/(double a, const Wide& b) { return {a / b.factor, -b.power}; }
  friend Wide operator/(const Wide& a, const Wide& b) {
    return {a.factor / b.factor, a.power - b.power};
  }
  friend double log(const Wide& a) { return std::log(a.factor) + a.power; }
};

}  // namespace l1path
