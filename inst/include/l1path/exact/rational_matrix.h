// K in rationals. A stored matrix is kept as integers over one denominator a column, so that a
// product reduces each result once and not each term.
#pragma once

#include "l1path/exact/integers.h"
#include "l1path/problem/gram_extension.h"
#include "l1path/problem/operator.h"

namespace l1path {

class RationalOperator : public Operator<Rational> {
 public:
  using Operator::Operator;

  virtual Integer column_denominator(int j) const { return common_denominator(column(j)); }
};

class RationalMatrix final : public RationalOperator {
 public:
  // read_column(j, add) calls add(row, value) for the entries of column j.
  template <class ReadColumn>
  RationalMatrix(const Context& context, Index rows, Index cols, const ReadColumn& read_column)
      : RationalOperator(rows, cols), context_(context), numerator_(cols), denominator_(cols, 1) {
    Vector<Integer> denominators(rows);
    double bytes = 0;
    for (int j = 0; j < cols; ++j) {
      SparseVector<Integer>& column = numerator_[j];
      read_column(j, [&](int row, Rational value) {
        if (value == 0) return;
        if (value.get_den() != 1) denominator_[j] = lcm(denominator_[j], value.get_den());
        denominators[column.index.size()].swap(value.get_den());
        column.index.push_back(row);
        column.value.emplace_back().swap(value.get_num());
      });
      for (Index t = 0; t < length(column.index) && denominator_[j] != 1; ++t) {
        column.value[t] *= denominator_[j] / denominators[t];
      }
      const double bytes_each = 52 + static_cast<double>(bits_of(denominator_[j])) / 8;
      bytes += bytes_each * static_cast<double>(column.index.size());
      context.require(bytes, "K in rationals");
      context.poll();
    }
  }

  Integer column_denominator(int j) const override { return denominator_[j]; }
  const SparseVector<Integer>& numerators(int j) const { return numerator_[j]; }

  Vector<Rational> times(const SparseVector<Rational>& x) const override {
    Vector<Rational> factors = x.value;
    for (Index i = 0; i < length(factors); ++i) factors[i] /= denominator_[x.index[i]];
    const Integer scale = common_denominator(factors);
    Vector<Integer> sums(rows());
    for (Index i = 0; i < length(factors); ++i) {
      const Integer factor = whole(factors[i], scale);
      const SparseVector<Integer>& column = numerator_[x.index[i]];
      for (Index t = 0; t < length(column.index); ++t) {
        add_product(sums[column.index[t]], factor, column.value[t]);
      }
      context_.poll();
    }
    Vector<Rational> out(rows());
    for (Index i = 0; i < rows(); ++i) out[i] = fraction(sums[i], scale);
    return out;
  }

  Vector<Rational> transposed_times(const Vector<Rational>& e) const override {
    const Integer scale = common_denominator(e);
    const Vector<Integer> scaled = whole(e, scale);
    Vector<Rational> out(cols());
    for (Index j = 0; j < cols(); ++j) {
      Integer sum = 0;
      for (Index t = 0; t < length(numerator_[j].index); ++t) {
        add_product(sum, scaled[numerator_[j].index[t]], numerator_[j].value[t]);
      }
      out[j] = fraction(sum, scale * denominator_[j]);
      context_.poll();
    }
    return out;
  }

  // The Gram matrix of the numerators of some columns, by columns.
  Vector<Integer> integer_gram(const Indices& columns) const {
    const Index k = length(columns);
    Index bits = 0;
    for (const int j : columns) {
      for (const Integer& entry : numerator_[j].value) bits = std::max(bits, bits_of(entry));
    }
    const bool doubles_hold_it = 2 * bits + bits_of(Integer(static_cast<double>(rows()))) <= 53;
    if (doubles_hold_it && 8.0 * static_cast<double>(rows() * k) <= context_.max_bytes) {
      return gram_through_doubles(columns);
    }
    Vector<Integer> gram(k * k);
    for (Index b = 0; b < k; ++b) {
      const Vector<Integer> dense = densify(numerator_[columns[b]], rows());
      for (Index a = 0; a <= b; ++a) {
        const SparseVector<Integer>& other = numerator_[columns[a]];
        for (Index t = 0; t < length(other.index); ++t) {
          add_product(gram[a + b * k], dense[other.index[t]], other.value[t]);
        }
        gram[b + a * k] = gram[a + b * k];
      }
      context_.poll();
    }
    return gram;
  }

 private:
  Vector<Integer> gram_through_doubles(const Indices& columns) const {
    const Index k = length(columns);
    Vector<double> dense(rows() * k);
    for (Index b = 0; b < k; ++b) {
      const SparseVector<Integer>& column = numerator_[columns[b]];
      for (Index t = 0; t < length(column.index); ++t) {
        dense[column.index[t] + b * rows()] = column.value[t].get_d();
      }
    }
    const Index stride = product_stride(k);
    const Buffer product(stride * stride);
    extend_gram(context_, {dense.data(), rows(), rows(), k}, nullptr, 0, product.data(), stride);
    Vector<Integer> gram(k * k);
    for (Index i = 0; i < k * k; ++i) gram[i] = product.data()[i % k + i / k * stride];
    return gram;
  }

  const Context& context_;
  std::vector<SparseVector<Integer>> numerator_;
  Vector<Integer> denominator_;
};

}  // namespace l1path
