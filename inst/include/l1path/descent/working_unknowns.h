// The descent's working set: the unknowns that it may move, and products with their columns. An
// unknown keeps its position in the set for good, so vectors over the set only grow. The members of
// a block join together, and lie side by side.
#pragma once

#include <optional>

#include "l1path/descent/block.h"
#include "l1path/descent/dense_products.h"

namespace l1path {

class WorkingUnknowns {
 public:
  WorkingUnknowns(const Context& context, const DescentProblem& problem)
      : problem_(problem), position_(problem.unknowns(), -1) {
    if (problem.K.storage() == Storage::dense) dense_.emplace(context, problem);
  }

  Index size() const { return length(unknowns_); }
  const Indices& all() const { return all_; }
  const Unknown& unknown(int position) const { return unknowns_[position]; }
  int position(int number) const { return position_[number]; }
  Indices positions(const Indices& numbers) const { return gather(position_, numbers); }
  bool contains(int number) const { return position_[number] >= 0; }
  bool is_intercept(int position) const {
    return problem_.is_intercept(unknowns_[position].column);
  }
  const StoredColumn& stored(int position) const { return stored_[position]; }
  // Empty for a sparse K.
  const std::optional<DenseProducts>& dense() const { return dense_; }
  // How many numbers a product with the whole set reads.
  double entries() const { return entries_; }

  // Unless the block is in the set already.
  template <class Members>
  void add(const Members& block) {
    if (contains(block[0].number)) return;
    for (const Unknown& unknown : block) {
      position_[unknown.number] = static_cast<int>(size());
      all_.push_back(position_[unknown.number]);
      unknowns_.push_back(unknown);
      // A column of ones is an empty one less -1.
      stored_.push_back(is_intercept(all_.back()) ? StoredColumn{nullptr, nullptr, 0, -1}
                                                  : packed(problem_.K.stored(unknown.column)));
      entries_ += static_cast<double>(stored_.back().size);
    }
  }

  // The non-zeros of a vector over the first positions, by rising number.
  SparseVector<double> by_number(const Vector<double>& x) {
    const auto is_before = [&](int a, int b) { return unknowns_[a].number < unknowns_[b].number; };
    const Index known = length(rising_);
    rising_.insert(rising_.end(), all_.begin() + known, all_.end());
    std::sort(rising_.begin() + known, rising_.end(), is_before);
    std::inplace_merge(rising_.begin(), rising_.begin() + known, rising_.end(), is_before);
    SparseVector<double> sparse;
    sparse.index.reserve(x.size());
    sparse.value.reserve(x.size());
    for (const int t : rising_) {
      if (t < length(x) && x[t] != 0) sparse.push(unknowns_[t].number, x[t]);
    }
    return sparse;
  }

  // The predictor of `values` at the given positions, without the offset.
  Vector<double> image(const Indices& positions, const Vector<double>& values) const {
    const Index rows = problem_.K.rows();
    Vector<double> level(problem_.loss.classes());
    std::vector<SparseVector<double>> dense(level.size());
    Indices sparse;
    if (dense_ && length(dense) == 1) {
      dense[0].index.reserve(positions.size());
      dense[0].value.reserve(positions.size());
    }
    for (int i = 0; i < length(positions); ++i) {
      if (values[i] == 0) continue;
      const int t = positions[i];
      const int c = unknowns_[t].of_class;
      if (stored_[t].is_dense()) {
        dense[c].push(unknowns_[t].column, values[i]);
      } else {
        sparse.push_back(i);
        level[c] -= values[i] * stored_[t].shift;
      }
    }
    Vector<double> out(problem_.predictor_size());
    if (dense_) dense_->add_images(dense, out);
    // Added to a large intercept, a dummy column would round the same way in every row.
    for (Index c = 0; c < length(level); ++c) {
      if (level[c] != 0) view(out).segment(c * rows, rows).array() += level[c];
    }
    for (const int i : sparse) {
      stored_[positions[i]].add_entries(values[i], &out[unknowns_[positions[i]].of_class * rows]);
    }
    return out;
  }

  // The same with the offset.
  Vector<double> predictor(const Indices& positions, const Vector<double>& values) const {
    Vector<double> out = image(positions, values);
    if (!problem_.offset.empty()) view(out) += view(problem_.offset);
    return out;
  }

  // The products of the columns at the given positions with their classes of e.
  Vector<double> dots(const Indices& positions, const Vector<double>& e) const {
    const Index rows = problem_.K.rows();
    Vector<double> out(positions.size());
    Vector<double> total(problem_.loss.classes());
    for (Index c = 0; c < length(total) && (!dense_ || problem_.has_intercept); ++c)
      total[c] = view(e).segment(c * rows, rows).sum();
    std::vector<Indices> dense(total.size());
    std::vector<Indices> places(total.size());
    if (dense_ && length(dense) == 1) {
      dense[0].reserve(positions.size());
      places[0].reserve(positions.size());
    }
    for (int i = 0; i < length(positions); ++i) {
      const int t = positions[i];
      const int c = unknowns_[t].of_class;
      if (stored_[t].is_dense()) {
        dense[c].push_back(unknowns_[t].column);
        places[c].push_back(i);
      } else {
        out[i] = paired_dot(stored_[t].entries(), &e[c * rows]) - stored_[t].shift * total[c];
      }
    }
    if (dense_)
      dense_->for_dots(dense, e, [&](Index c, int i, double sum) { out[places[c][i]] = sum; });
    return out;
  }

 private:
  // Neither vector outgrows what it has reserved, so their entries stay in place.
  struct Chunk {
    Indices row;
    Vector<double> value;
  };

  // Short columns are read twice as fast side by side as scattered over K, so they are copied.
  StoredColumn packed(StoredColumn column) {
    constexpr Index kChunkSize = 1 << 14;  // entries; it wastes at most one short column in 32
    constexpr Index kShort = 512;          // a longer one fills enough cache lines by itself
    if (column.is_dense() || column.size > kShort) return column;
    if (chunks_.empty() || length(chunks_.back().row) + column.size > kChunkSize) {
      chunks_.emplace_back();
      chunks_.back().row.reserve(kChunkSize);
      chunks_.back().value.reserve(kChunkSize);
    }
    Chunk& chunk = chunks_.back();
    const Index first = length(chunk.row);
    chunk.row.insert(chunk.row.end(), column.row, column.row + column.size);
    chunk.value.insert(chunk.value.end(), column.value, column.value + column.size);
    return {chunk.row.data() + first, chunk.value.data() + first, column.size, column.shift};
  }

  const DescentProblem& problem_;
  std::optional<DenseProducts> dense_;
  Indices position_;  // of each unknown; -1 if it is outside
  Indices rising_;    // the positions by number, as far as by_number() has seen them
  Indices all_;       // the rest are by position
  std::vector<Unknown> unknowns_;
  std::vector<StoredColumn> stored_;
  std::vector<Chunk> chunks_;
  double entries_ = 0;
};

}  // namespace l1path
