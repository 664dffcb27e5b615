// Reads numbers as people type them: "12", "-0.25", "1e-3", "1/3", "1.5/4".
#pragma once

#include <array>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

#include "l1path/core/scalar.h"

namespace l1path {

// Keeps a short string from asking for a vast number.
constexpr long kMaxDecimalExponent = 100000;

class DecimalReader {
 public:
  explicit DecimalReader(std::string_view text) : text_(text) {}

  // Nothing unless the whole text is one number or one quotient.
  std::optional<Rational> read() {
    std::optional<Rational> value = decimal();
    if (value && skip_one_of("/")) {
      const std::optional<Rational> divisor = decimal();
      if (!divisor || *divisor == 0) return {};
      *value /= *divisor;
    }
    return text_.empty() ? value : std::nullopt;
  }

 private:
  std::string_view take(std::string_view characters) {
    const std::string_view run = text_.substr(0, text_.find_first_not_of(characters));
    text_.remove_prefix(run.size());
    return run;
  }
  std::string_view digits() { return take("0123456789"); }
  void blanks() { take(" \t\r\n"); }

  bool skip_one_of(std::string_view characters) {
    if (text_.empty() || characters.find(text_.front()) == std::string_view::npos) return false;
    text_.remove_prefix(1);
    return true;
  }

  int sign() {
    if (skip_one_of("-")) return -1;
    skip_one_of("+");
    return 1;
  }

  std::optional<long> exponent() {
    if (!skip_one_of("eE")) return 0;
    const int direction = sign();
    const std::string_view run = digits();
    if (run.empty()) return {};
    const Integer size(std::string(run), 10);
    if (size > kMaxDecimalExponent) return {};
    return direction * size.get_si();
  }

  std::optional<Rational> decimal() {
    blanks();
    const int direction = sign();
    std::string mantissa(digits());
    const std::string_view decimals = skip_one_of(".") ? digits() : std::string_view();
    mantissa += decimals;
    const std::optional<long> power = exponent();
    blanks();
    if (mantissa.empty() || !power) return {};
    const long shift = *power - static_cast<long>(decimals.size());
    Integer scale;
    mpz_ui_pow_ui(scale.get_mpz_t(), 10, std::labs(shift));
    const Integer number = direction * Integer(mantissa, 10);
    return shift >= 0 ? Rational(number * scale) : fraction(number, scale);
  }

  std::string_view text_;
};

// x in scientific notation, with a point whatever the locale, and no trailing zeros.
inline std::string scientific(double x, int digits) {
  std::string text(40, ' ');
  text.resize(std::snprintf(text.data(), text.size(), "%.*e", digits - 1, x));
  std::replace(text.begin(), text.end(), ',', '.');
  const std::size_t exponent = text.find('e');
  const std::size_t end = text.find_last_not_of('0', exponent - 1) + 1;
  return text.erase(end, exponent - end);
}

// The shortest decimal that rounds to the finite x: 0.1 gives 1/10. The host's own parser may round
// twice and land on a neighbour, so one of up to 15 digits that it reads as x counts too.
template <class Parser>
Rational shortest_decimal(double x, const Parser& parse_as_host) {
  if (x == std::trunc(x) && std::fabs(x) <= 0x1p53) return x;
  std::array<char, 40> text{};
  int digits = std::isnormal(x) ? 15 : 1;
  for (; digits < 17; ++digits) {
    std::snprintf(text.data(), text.size(), "%.*e", digits - 1, x);
    const double nearest = std::strtod(text.data(), nullptr);
    if (nearest == x) break;
    const bool is_neighbour = std::fabs(nearest - x) <= 4 * kEpsilon * std::fabs(x);
    if (digits == 15 && is_neighbour && parse_as_host(scientific(x, digits).c_str()) == x) break;
  }
  return *DecimalReader(scientific(x, digits)).read();
}

}  // namespace l1path
