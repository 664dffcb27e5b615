// The storage is a raw vector of 32-bit words: the element count, then for each element a word
// count, a sign and the magnitude, most significant word first. NA is the single word -1. The
// attribute `denominator` of a bigq has the same form.
#include "bigq.h"

#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>

using l1path::Index;
using l1path::Integer;
using l1path::Rational;
using l1path::Vector;

constexpr Index kWordBytes = 4;

BigqReader::BigqReader(SEXP x) : numerators_(open(x)) {
  SEXP denominators = Rf_getAttrib(x, Rf_install("denominator"));
  if (Rf_isNull(denominators) && !Rf_inherits(x, "bigq")) return;
  denominators_ = open(denominators);
  if (denominators_.count != numerators_.count) fail("damaged storage");
}

void BigqReader::fail(const char* cause) const {
  throw std::invalid_argument(std::string(cause) + " at position " + std::to_string(position_ + 1));
}

BigqReader::Words BigqReader::open(SEXP raw) const {
  if (TYPEOF(raw) != RAWSXP) fail("damaged storage");
  if (Rf_xlength(raw) == 0) return {};
  const Borrowed<unsigned char> storage(raw);
  Words words{storage, storage.data(), storage.data() + Rf_xlength(raw), 0};
  words.count = word(words);
  if (words.count < 0 || words.count > (words.end - words.cursor) / kWordBytes) {
    fail("damaged storage");
  }
  return words;
}

int BigqReader::word(Words& words) const {
  if (words.end - words.cursor < kWordBytes) fail("damaged storage");
  std::int32_t value = 0;
  std::memcpy(&value, words.cursor, kWordBytes);
  words.cursor += kWordBytes;
  return value;
}

// Returns whether the number is non-zero; `out` may be null.
bool BigqReader::read(Words& words, mpz_ptr out) const {
  const Index count = word(words);
  if (count == -1) fail("NA");
  const int sign = word(words);
  if (count <= 0 || count > (words.end - words.cursor) / kWordBytes) fail("damaged storage");
  const unsigned char* first = words.cursor;
  words.cursor += count * kWordBytes;
  const bool nonzero = std::any_of(first, words.cursor, [](unsigned char b) { return b != 0; });
  if (nonzero ? sign != 1 && sign != -1 : sign != 0) fail("damaged storage");
  if (out != nullptr) {
    mpz_import(out, count, 1, kWordBytes, 0, 0, first);
    if (sign < 0) mpz_neg(out, out);
  }
  return nonzero;
}

void BigqReader::read_pair(mpz_ptr numerator, mpz_ptr denominator) {
  read(numerators_, numerator);
  if (denominators_.cursor != nullptr && !read(denominators_, denominator)) {
    fail("a zero denominator");
  }
  ++position_;
}

Rational BigqReader::next() {
  Rational value;
  read_pair(value.get_num_mpz_t(), value.get_den_mpz_t());
  if (value.get_den() != 1) value.canonicalize();
  return value;
}

void BigqReader::skip() { read_pair(nullptr, nullptr); }

void BigqReader::expect_end() const {
  if (numerators_.cursor != numerators_.end || denominators_.cursor != denominators_.end) {
    fail("damaged storage");
  }
}

Vector<Rational> read_bigq(SEXP x) {
  BigqReader reader(x);
  Vector<Rational> values(reader.size());
  for (Rational& value : values) value = reader.next();
  return values;
}

namespace {

void append(std::vector<std::int32_t>& words, const Integer& x) {
  const std::size_t count = (mpz_sizeinbase(x.get_mpz_t(), 2) + 31) / 32;
  words.push_back(static_cast<std::int32_t>(count));
  words.push_back(sgn(x));
  words.resize(words.size() + count);
  mpz_export(&words[words.size() - count], nullptr, 1, kWordBytes, 0, 0, x.get_mpz_t());
}

Rcpp::RawVector as_raw(const std::vector<std::int32_t>& words) {
  const auto* bytes = reinterpret_cast<const unsigned char*>(words.data());
  return {bytes, bytes + words.size() * kWordBytes};
}

}  // namespace

Rcpp::RObject write_bigq(const Vector<Rational>& values, const std::vector<Index>& positions,
                         Index size) {
  if (size > INT32_MAX) throw std::length_error("Too many elements for one bigq vector.");
  std::vector<std::int32_t> numerators{static_cast<std::int32_t>(size)};
  std::vector<std::int32_t> denominators = numerators;
  const Rational zero;
  std::size_t next = 0;
  for (Index i = 0; i < size; ++i) {
    const Rational& value = next < positions.size() && positions[next] == i ? values[next++] : zero;
    append(numerators, value.get_num());
    append(denominators, value.get_den());
  }
  Rcpp::RawVector out = as_raw(numerators);
  out.attr("class") = "bigq";
  out.attr("denominator") = as_raw(denominators);
  return {static_cast<SEXP>(out)};
}

Rcpp::RObject write_bigq(const Vector<Rational>& values) {
  std::vector<Index> positions(values.size());
  std::iota(positions.begin(), positions.end(), 0);
  return write_bigq(values, positions, l1path::length(values));
}
