// Vocabulary shared by every solver.
#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

namespace l1path {

using Index = std::ptrdiff_t;
using Indices = std::vector<int>;

template <class Scalar>
using Vector = std::vector<Scalar>;

template <class Container>
Index length(const Container& container) {
  return static_cast<Index>(container.size());
}

inline Indices all_indices(Index count) {
  Indices indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

template <class Entry>
std::vector<Entry> gather(const std::vector<Entry>& from, const Indices& positions) {
  std::vector<Entry> some(positions.size());
  for (Index i = 0; i < length(positions); ++i) some[i] = from[positions[i]];
  return some;
}

template <class Scalar>
struct SparseVector {
  Indices index;
  Vector<Scalar> value;

  void push(int position, const Scalar& entry) {
    index.push_back(position);
    value.push_back(entry);
  }
};

template <class Scalar>
SparseVector<Scalar> nonzeros(const Vector<Scalar>& dense) {
  SparseVector<Scalar> sparse;
  for (int j = 0; j < length(dense); ++j) {
    if (dense[j] != 0) sparse.push(j, dense[j]);
  }
  return sparse;
}

template <class Scalar>
Vector<Scalar> densify(const SparseVector<Scalar>& sparse, Index size) {
  Vector<Scalar> dense(size);
  for (Index i = 0; i < length(sparse.index); ++i) dense[sparse.index[i]] = sparse.value[i];
  return dense;
}

template <class Scalar>
Scalar dot(const Vector<Scalar>& a, const Vector<Scalar>& b) {
  Scalar sum = 0;
  for (Index i = 0; i < length(a); ++i) sum += a[i] * b[i];
  return sum;
}

}  // namespace l1path
