// Sums of a sequence over many fixed intervals, and the transpose of that, in linear time. Nothing
// is subtracted, so a small sum keeps its digits beside a vast neighbour.
//
// The sequence is cut into blocks. An interval is the tail of one block, the head of another, and
// the whole blocks between. Those are again a tail and a head, which meet at a multiple of the
// highest possible power of two. A short interval is a few pairs of neighbours. All such
// sums are kept in *cells*, and any interval is four of them.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <stdexcept>
#include <utility>

#include "l1path/core/types.h"

namespace l1path {

struct Interval {
  int first;
  int end;  // one past the last
};

class IntervalSums {
 public:
  IntervalSums(Index size, const std::vector<Interval>& intervals)
      : size_(size), blocks_((size + kBlock - 1) / kBlock), zeros_(first_level()) {
    for (Index half = 1; half < blocks_; half *= 2, zeros_ += blocks_) {
      for (Index middle = half; middle < blocks_; middle += 2 * half) {
        runs_.push_back({zeros_, middle, 1, std::min(half, blocks_ - middle)});
        runs_.push_back({zeros_, middle - 1, -1, half});
      }
    }
    if (zeros_ + kZeros > std::numeric_limits<Cell>::max()) {
      throw std::length_error("There are too many distinct times.");
    }
    covers_.reserve(intervals.size());
    for (const Interval interval : intervals) covers_.push_back(cover(interval));
  }

  // The sequence, its pairs, heads and tails, a level of blocks for each power of two, and zeros.
  template <class Number>
  Vector<Number> new_cells() const {
    return Vector<Number>(zeros_ + kZeros);
  }

  // take(k, sum) for each interval, with the sum of the sequence over it.
  template <class Number, class Take>
  void sum_over_each(Vector<Number>& cells, const Take& take) const {
    std::fill(cells.begin() + zeros_, cells.end(), Number{});
    for (Index at = 0; at + 1 < size_; ++at) cells[pair(at)] = cells[at] + cells[at + 1];
    for (Index first = 0; first < size_; first += kBlock) {
      Number rising{};
      Number falling{};
      for (Index at = first, back = first + kBlock - 1; back >= first; ++at, --back) {
        cells[head(at)] = rising += cells[at];
        cells[tail(back)] = falling += cells[back];
      }
    }
    for (const Run& run : runs_) {
      Number sum{};
      for (Index k = 0, block = run.first; k < run.count; ++k, block += run.step) {
        cells[run.level + block] = sum += cells[tail(block * kBlock)];
      }
    }
    for (Index k = 0; k < length(covers_); ++k) {
      const Cover& own = covers_[k];
      take(k, (cells[own[0]] + cells[own[1]]) + (cells[own[2]] + cells[own[3]]));
    }
  }

  // Sets each place of the sequence to the sum of value(k) over the intervals that hold it. The
  // cells must be new.
  template <class Number, class Value>
  void sum_at_each(const Value& value, Vector<Number>& cells) const {
    for (Index k = 0; k < length(covers_); ++k) {
      const Number own = value(k);
      const Cover& cover = covers_[k];
      cells[cover[0]] += own;
      cells[cover[1]] += own;
      cells[cover[2]] += own;
      cells[cover[3]] += own;
    }
    for (const Run& run : runs_) {
      Number sum{};
      for (Index k = run.count - 1; k >= 0; --k) {
        const Index block = run.first + k * run.step;
        cells[tail(block * kBlock)] += sum += cells[run.level + block];
      }
    }
    for (Index first = 0; first < size_; first += kBlock) {
      Number rising{};
      Number falling{};
      for (Index at = first, back = first + kBlock - 1; back >= first; ++at, --back) {
        cells[at] += rising += cells[tail(at)];
        cells[back] += falling += cells[head(back)];
      }
    }
    Number before{};
    for (Index at = 0; at < size_; ++at) {
      cells[at] += std::exchange(before, cells[pair(at)]) + cells[pair(at)];
    }
  }

 private:
  static constexpr Index kBlock = 8;  // four pairs
  static constexpr Index kZeros =
      64;  // fill up the covers in turn, so no addition waits for another
  using Cell = std::uint32_t;
  using Cover = std::array<Cell, 4>;

  // A running sum of `count` whole blocks, from `first` upwards or downwards.
  struct Run {
    Index level;  // the cell of block 0 in its level
    Index first;
    Index step;
    Index count;
  };

  Index pair(Index first) const { return blocks_ * kBlock + first; }
  Index head(Index last) const { return 2 * blocks_ * kBlock + last; }
  Index tail(Index first) const { return 3 * blocks_ * kBlock + first; }
  Index first_level() const { return 4 * blocks_ * kBlock; }

  Cover cover(Interval interval) const {
    Cover cells{};
    std::iota(cells.begin(), cells.end(), zeros_ + length(covers_) * length(cells) % kZeros);
    Index used = 0;
    const auto add = [&](Index cell) { cells[used++] = static_cast<Cell>(cell); };
    const int last = interval.end - 1;
    if (last - interval.first < kBlock) {
      for (int at = interval.first; at <= last; at += 2) add(at < last ? pair(at) : at);
      return cells;
    }
    add(tail(interval.first));
    add(head(last));
    const Index low = interval.first / kBlock + 1;
    const Index high = last / kBlock - 1;
    if (low == high) add(tail(low * kBlock));
    if (low >= high) return cells;
    Index level = first_level();
    for (Index differing = low ^ high; differing > 1; differing /= 2) level += blocks_;
    add(level + low);
    add(level + high);
    return cells;
  }

  Index size_;
  Index blocks_;
  Index zeros_;  // the first of those cells
  std::vector<Run> runs_;
  std::vector<Cover> covers_;  // the cells that add up to each interval
};

}  // namespace l1path
